#include "core/frame/functions.h"

#include "core/base/calendar.h"
#include "core/base/options.h"
#include "core/base/text.h"

#include <math.h>
#include <string.h>

#define UNARY(name, value)                                                                         \
    static double name(double a)                                                                   \
    {                                                                                              \
        return isnan(a) ? NAN : (value);                                                           \
    }

#define BINARY(name, value)                                                                        \
    static double name(double a, double b)                                                         \
    {                                                                                              \
        return isnan(a) || isnan(b) ? NAN : (value);                                               \
    }

#define DATE_PART(name, field)                                                                     \
    static double name(double days)                                                                \
    {                                                                                              \
        lss_calendar_day date;                                                                     \
        return lss_calendar_split(days, &date) ? (double)date.field : NAN;                         \
    }

// clang-format off
UNARY(identity, a)
UNARY(negate, -a)
UNARY(logical_not, (double)(a == 0))
UNARY(sign, (double)((a > 0) - (a < 0)))
UNARY(logit, log(a / (1 - a)))
UNARY(logistic, 1 / (1 + exp(-a)))
BINARY(add, a + b)
BINARY(multiply, (a * b))
BINARY(divide, a / b)
BINARY(power, b == 2 ? a * a : pow(a, b))
BINARY(modulo, fmod(a, b) != 0 && (a < 0) != (b < 0) ? fmod(a, b) + b : fmod(a, b))
BINARY(quotient, floor(a / b))
BINARY(less, (double)(a < b))
BINARY(at_most, (double)(a <= b))
BINARY(greater, (double)(a > b))
BINARY(at_least, (double)(a >= b))
BINARY(equal, (double)(a == b))
BINARY(unequal, (double)(a != b))
BINARY(logical_and, (double)(a != 0 && b != 0))
BINARY(logical_or, (double)(a != 0 || b != 0))
BINARY(smaller, a < b ? a : b)
BINARY(larger, a > b ? a : b)
BINARY(log_to_base, b == 10 ? log10(a) : b == 2 ? log2(a) : log(a) / log(b))
BINARY(round_to_digits, b < 0 ? rint(a / pow(10, -b)) * pow(10, -b)
                              : rint(a * pow(10, b)) / pow(10, b))
DATE_PART(year_of, year)
DATE_PART(month_of, month)
DATE_PART(day_of_year, day_of_year)

// clang-format on

static const lss_function functions[] = {
    {"(", .unary = identity},
    {"I", .unary = identity},
    {"as.numeric", .unary = identity},
    {"as.Date", .unary = identity},
    {"-", .unary = negate},
    {"!", .unary = logical_not},
    {"log1p", .unary = log1p},
    {"log2", .unary = log2},
    {"log10", .unary = log10},
    {"exp", .unary = exp},
    {"expm1", .unary = expm1},
    {"sqrt", .unary = sqrt},
    {"abs", .unary = fabs},
    {"sign", .unary = sign},
    {"sin", .unary = sin},
    {"cos", .unary = cos},
    {"tan", .unary = tan},
    {"asin", .unary = asin},
    {"acos", .unary = acos},
    {"atan", .unary = atan},
    {"tanh", .unary = tanh},
    {"asinh", .unary = asinh},
    {"qlogis", .unary = logit},
    {"plogis", .unary = logistic},
    {"floor", .unary = floor},
    {"ceiling", .unary = ceil},
    {"trunc", .unary = trunc},
    {"+", .binary = add},
    {"*", .binary = multiply},
    {"/", .binary = divide},
    {"^", .binary = power},
    {"%%", .binary = modulo},
    {"%/%", .binary = quotient},
    {"<", .binary = less},
    {"<=", .binary = at_most},
    {">", .binary = greater},
    {">=", .binary = at_least},
    {"==", .binary = equal},
    {"!=", .binary = unequal},
    {"&", .binary = logical_and},
    {"|", .binary = logical_or},
    {"pmin", .binary = smaller},
    {"pmax", .binary = larger},
    {"log", log, log_to_base, .second = "base"},
    {"round", rint, round_to_digits, .second = "digits"},
    {"year", year_of, .needs_date = true},
    {"month", month_of, .needs_date = true},
    {"yday", day_of_year, .needs_date = true},
};

enum { N_FUNCTIONS = sizeof functions / sizeof *functions };

const lss_function *lss_function_find(const char *name)
{
    for (size_t i = 0; i < N_FUNCTIONS; i++)
        if (strcmp(functions[i].name, name) == 0)
            return &functions[i];
    return NULL;
}

/* What users of R type, and what to do instead. */
static const char *advice_for(const char *name)
{
    static const struct {
        const char *names[8];
        const char *advice;
    } known[] = {
        {{"s", "pb", "te", "ti"}, "is a term by itself; by= makes it interact with a variable"},
        {{"re", "mrf", "la", "pfl"}, "is a term by itself; by= makes it interact with a variable"},
        {{"offset"}, "is a term by itself, so add it to the formula with +"},
        {{"poly"}, "makes several columns, and cannot stand where one is needed"},
        {{"factor", "as.factor", "ordered", "relevel", "cut"},
         "makes levels, but numbers are needed"},
        {{"cbind", "Surv"}, "can only be the whole response"},
        {{"c"}, "lists the values of an option, and cannot stand here"},
        {{"bs", "ns", "cs", "ps", "lo", "rcs"}, "is not available; s(x) fits a spline"},
        {{"random"}, "is not available; re(id) fits a random intercept"},
        {{"ln"}, "is not available; log() is the natural logarithm"},
        {{"min", "max"}, "is not available; pmin() and pmax() work row by row"},
        {{"scale", "mean", "sd", "median", "sum"},
         "would make a row depend on the others; write the numbers, as in I((x - 50)/10)"},
    };
    for (size_t i = 0; i < sizeof known / sizeof *known; i++)
        if (lss_names_contain(known[i].names, name))
            return known[i].advice;
    return NULL;
}

lss_status lss_function_refuse(const lss_expr *call, lss_error *err)
{
    static const char *const others[] = {"s",      "te",   "ti",     "re",     "mrf", "la",
                                         "pfl",    "pb",   "offset", "poly",   "cut", "factor",
                                         "ifelse", "Surv", "cbind",  "relevel"};
    if (lss_expr_is(call, ":"))
        return LSS_FAIL_AT(err, call,
                           "an interaction cannot stand here; to multiply, write I(a*b)");
    if (advice_for(call->name))
        return LSS_FAIL_AT(err, call, "%s() %s", call->name, advice_for(call->name));
    lss_suggestion meant = {.word = call->name};
    for (size_t i = 0; i < sizeof others / sizeof *others; i++)
        lss_suggestion_offer(&meant, others[i]);
    for (size_t i = 0; i < N_FUNCTIONS; i++)
        lss_suggestion_offer(&meant, functions[i].name);
    if (meant.best)
        return LSS_FAIL_AT(err, call, "there is no function %s(); did you mean %s()?", call->name,
                           meant.best);
    return LSS_FAIL_AT(err, call, "there is no function %s()", call->name);
}
