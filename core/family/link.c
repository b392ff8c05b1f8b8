#include "core/family/link.h"

#include "core/base/number.h"
#include "core/base/text.h"
#include "core/numeric/kernel.h"
#include "core/numeric/special.h"
#include "core/numeric/vector.h"

#include <math.h>
#include <string.h>

/* A positive parameter stays within this factor of 1, so that its fourth power is a double. */
static const double EXTREME = 1e65;
/* This close to an end other than 0, theta has lost half the digits of its distance from it. */
static const double BLURRED = 1e-8;

typedef enum { REAL, POSITIVE, UNIT } link_range;

/* A standard link g, and its inverse u = h(eta). */
struct lss_link_kind {
    const char *name;
    link_range range;
    double (*apply)(double u);
    void (*invert)(size_t count, const double *eta, double *u);
    /** h' and h'' / h' as functions of u. */
    void (*slope)(size_t count, const double *u, double *out);
    void (*relative_bend)(size_t count, const double *u, double *out);
};

/* Defines a function that sets out[i] to an expression in x = in[i]. */
#define ELEMENTWISE(name, expression)                                                              \
    LSS_KERNEL static void name(size_t count, const double *in, double *out)                       \
    {                                                                                              \
        for (size_t i = 0; i < count; i++) {                                                       \
            const double x = in[i];                                                                \
            (void)x;                                                                               \
            out[i] = (expression);                                                                 \
        }                                                                                          \
    }

ELEMENTWISE(copy, x)
ELEMENTWISE(zeros, 0)
ELEMENTWISE(ones, 1)

static double identity(double u)
{
    return u;
}

static double logit(double u)
{
    return log(u) - log1p(-u);
}

ELEMENTWISE(negate, -x)
ELEMENTWISE(odds_against_to_probability, 1 / (1 + x))
ELEMENTWISE(logit_slope, (1 - x) * x)
ELEMENTWISE(logit_bend, 1 - 2 * x)

static void logit_invert(size_t count, const double *eta, double *u)
{
    negate(count, eta, u);
    lss_vector_exp(count, u, u);
    odds_against_to_probability(count, u, u);
}

static double normal_density(double z)
{
    return exp(-z * z / 2) / sqrt(2 * M_PI);
}

ELEMENTWISE(probit_invert, erfc(-x / M_SQRT2) / 2)
ELEMENTWISE(probit_slope, normal_density(lss_normal_quantile(x)))
ELEMENTWISE(probit_bend, -lss_normal_quantile(x))

static double cloglog(double u)
{
    return log(-log1p(-u));
}

ELEMENTWISE(cloglog_invert, -expm1(-exp(x)))
ELEMENTWISE(cloglog_slope, (x - 1) * log1p(-x))
ELEMENTWISE(cloglog_bend, 1 + log1p(-x))

static double reciprocal(double u)
{
    return 1 / u;
}

ELEMENTWISE(inverse_invert, 1 / x)
ELEMENTWISE(inverse_slope, -(x *x))
ELEMENTWISE(inverse_bend, -2 * x)

/* The sign is kept, so that a negative predictor is not mistaken for its opposite. */
static double signed_root(double u)
{
    return copysign(sqrt(fabs(u)), u);
}

ELEMENTWISE(sqrt_invert, fabs(x) * x)
ELEMENTWISE(sqrt_slope, 2 * sqrt(fabs(x)))
ELEMENTWISE(sqrt_bend, 1 / signed_root(x))

static double softplus(double u)
{
    return u + log(-expm1(-u));
}

ELEMENTWISE(softplus_invert, (x < 0 ? 0 : x) + log1p(exp(-fabs(x))))
ELEMENTWISE(softplus_slope, -expm1(-x))
ELEMENTWISE(softplus_bend, exp(-x))

static const struct lss_link_kind kinds[] = {
    {"identity", REAL, identity, copy, ones, zeros},
    {"log", POSITIVE, log, lss_vector_exp, copy, ones},
    {"shiftedlog", POSITIVE, log, lss_vector_exp, copy, ones},
    {"logit", UNIT, logit, logit_invert, logit_slope, logit_bend},
    {"probit", UNIT, lss_normal_quantile, probit_invert, probit_slope, probit_bend},
    {"cloglog", UNIT, cloglog, cloglog_invert, cloglog_slope, cloglog_bend},
    {"inverse", REAL, reciprocal, inverse_invert, inverse_slope, inverse_bend},
    {"sqrt", REAL, signed_root, sqrt_invert, sqrt_slope, sqrt_bend},
    {"softplus", POSITIVE, softplus, softplus_invert, softplus_slope, softplus_bend},
};

static const struct lss_link_kind *find_kind(const char *text, size_t length)
{
    char name[16];
    if (length >= sizeof name)
        return NULL;
    lss_format(name, sizeof name, "%.*s", (int)length, text);
    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++)
        if (lss_text_equal_fold(name, kinds[i].name))
            return &kinds[i];
    return NULL;
}

static void set_bounds(lss_link *link)
{
    link->floor = link->exact_lower = -INFINITY;
    link->ceiling = link->exact_upper = INFINITY;
    if (link->kind->range == REAL)
        return;
    const double lower = link->shift, upper = link->shift + link->width;
    link->floor = fmax(lower + link->width / EXTREME, nextafter(lower, INFINITY));
    link->exact_lower = fmax(link->floor, lower + BLURRED * fabs(lower));
    link->ceiling = link->exact_upper = EXTREME;
    if (link->kind->range == UNIT) {
        link->ceiling = upper - 0x1p-52 * fmax(link->width, fabs(upper));
        link->exact_upper = fmin(link->ceiling, upper - BLURRED * link->width);
    }
}

lss_status lss_link_parse(lss_link *link, const char *text, const lss_parameter *parameter,
                          lss_arena *arena, lss_error *err)
{
    const size_t length = strcspn(text, ":");
    *link = (lss_link){.kind = find_kind(text, length), .width = 1};
    const bool shifted = link->kind && strcmp(link->kind->name, "shiftedlog") == 0;
    const char *shift = text[length] ? text + length + 1 : NULL;
    if (!link->kind || (shift && !shifted))
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "there is no link '%s'; use identity, log, logit, probit, cloglog, "
                        "inverse, sqrt, softplus or shiftedlog:SHIFT",
                        text);
    link->name = link->kind->name;
    if (shifted) {
        link->shift = parameter->lower;
        if ((shift && !lss_number_parse(shift, strlen(shift), &link->shift)) ||
            !isfinite(link->shift))
            return LSS_FAIL(err, LSS_ERROR_USAGE,
                            "the link '%s' of %s needs a number: shiftedlog:2 is log(%s - 2)", text,
                            parameter->name, parameter->name);
        char number[LSS_NUMBER_SIZE];
        lss_number_format(link->shift, number);
        link->name = lss_arena_format(arena, "shiftedlog:%s", number);
    } else if (link->kind->range == UNIT && isfinite(parameter->upper - parameter->lower)) {
        link->shift = parameter->lower;
        link->width = parameter->upper - parameter->lower;
    }
    link->is_identity = link->kind->apply == identity;
    link->is_log = link->kind->invert == lss_vector_exp && link->shift == 0;
    set_bounds(link);
    if (link->floor >= fmin(parameter->upper, link->ceiling) || link->ceiling <= parameter->lower)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the link '%s' reaches no value that %s can take",
                        text, parameter->name);
    return link->name ? LSS_OK : LSS_OUT_OF_MEMORY(err);
}

double lss_link_apply(const lss_link *link, double theta)
{
    return link->kind->apply((theta - link->shift) / link->width);
}

/* A NaN passes through. */
LSS_KERNEL static void place(const lss_link *link, size_t count, double *theta)
{
    const double shift = link->shift, width = link->width;
    const double least = link->floor, most = link->ceiling;
    for (size_t i = 0; i < count; i++) {
        const double value = shift + width * theta[i];
        const double raised = value < least ? least : value;
        theta[i] = raised > most ? most : raised;
    }
}

LSS_KERNEL static void multiply(size_t count, const double *factor, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] *= factor[i];
}

static bool is_standard(const lss_link *link)
{
    return link->shift == 0 && link->width == 1;
}

void lss_link_differentiate(const lss_link *link, size_t count, const double *theta, double *slope,
                            double *bend)
{
    const bool standard = is_standard(link);
    for (size_t i = 0; !standard && i < count; i++)
        slope[i] = (theta[i] - link->shift) / link->width;
    const double *u = standard ? theta : slope;
    if (bend)
        link->kind->relative_bend(count, u, bend);
    link->kind->slope(count, u, slope);
    for (size_t i = 0; !standard && i < count; i++)
        slope[i] *= link->width;
    if (bend)
        multiply(count, slope, bend);
}

void lss_link_invert(const lss_link *link, size_t count, const double *eta, double *theta,
                     double *slope, double *bend)
{
    link->kind->invert(count, eta, theta);
    if (link->kind->range != REAL)
        place(link, count, theta);
    if (slope)
        lss_link_differentiate(link, count, theta, slope, bend);
}

bool lss_link_invert_within(const lss_link *link, const lss_parameter *parameter, size_t count,
                            const double *eta, double *theta)
{
    const double lower = fmax(link->exact_lower, parameter->lower);
    const double upper = fmin(link->exact_upper, parameter->upper);
    link->kind->invert(count, eta, theta);
    if (is_standard(link) && lss_vector_between(count, theta, lower, upper))
        return true;
    if (link->kind->range != REAL)
        place(link, count, theta);
    return lss_vector_between(count, theta, lower, upper);
}
