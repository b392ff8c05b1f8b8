#include "optimizers/tuning/knobs.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

static const char *parameter_name(const lss_design *design, size_t k)
{
    return design->distribution.family.parameters[k].name;
}

/* Reads one item of "6" or "mu=6,sigma=2" into `fixed`, and returns the text after it, or NULL. */
static const char *read_item(const char *text, const lss_design *design, double *fixed)
{
    text += strspn(text, " ");
    const size_t length = strcspn(text, "=,");
    const bool named = text[length] == '=';
    const char *number = named ? text + length + 1 : text;
    char *end = NULL;
    const double lambda = lss_text_to_double(number, &end);
    bool found = false;
    for (size_t k = 0; k < design->n_parameters; k++) {
        const char *name = parameter_name(design, k);
        if (!named || (strlen(name) == length && strncmp(name, text, length) == 0)) {
            fixed[k] = lambda;
            found = true;
        }
    }
    const bool sound = found && end != number && lambda >= 0 && isfinite(lambda);
    return sound && (*end == '\0' || (named && *end == ',' && end[1])) ? end + (*end == ',') : NULL;
}

static lss_status read_fixed(const lss_problem *problem, double *fixed, lss_error *err)
{
    const lss_design *design = problem->design;
    const char *whole = lss_options_get(problem->options, "lambda");
    for (size_t k = 0; k < design->n_parameters; k++)
        fixed[k] = NAN;
    const char *text = whole ? read_item(whole, design, fixed) : "";
    while (text && *text)
        text = read_item(text, design, fixed);
    if (!text)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "lambda is '%s', but it must be a number of at least 0, or one for each of "
                        "some of the family's parameters, as in %s=6",
                        whole, parameter_name(design, 0));
    return LSS_OK;
}

static lss_status fix_lambdas(const lss_problem *problem, double *lambdas, lss_error *err)
{
    const lss_design *design = problem->design;
    lss_arena scratch = {0};
    double *fixed = LSS_NEW(&scratch, double, design->n_parameters);
    const lss_status status = fixed ? read_fixed(problem, fixed, err) : LSS_OUT_OF_MEMORY(err);
    bool taken = false;
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        lambdas[t] = lss_penalty_has_lambda(&term->penalty) ? term->penalty.lambda : 0;
        if (isnan(lambdas[t])) {
            lambdas[t] = fixed[term->parameter];
            taken |= !isnan(lambdas[t]);
        }
    }
    if (status == LSS_OK && !taken && lss_options_get(problem->options, "lambda"))
        lss_warn(problem->warnings,
                 "the option lambda has no effect, because no lasso-type term is "
                 "left to take it. A smooth takes its own: s(x, lambda=10)");
    lss_arena_free(&scratch);
    return status;
}

static const char *name_knob(const lss_design *design, const lss_term *term, lss_sharing sharing,
                             lss_arena *arena)
{
    const char *parameter = parameter_name(design, term->parameter);
    return sharing == LSS_PER_MODEL ? "lambda"
           : sharing == LSS_PER_PARAMETER
               ? lss_arena_format(arena, "lambda.%s", parameter)
               : lss_arena_format(arena, "lambda.%s.%s", parameter, term->label);
}

lss_knobs lss_knobs_make(const lss_design *design, const bool *included, lss_sharing sharing,
                         lss_arena *arena)
{
    lss_knobs knobs = {.sharing = sharing, .names = LSS_NEW(arena, const char *, design->n_terms)};
    knobs.of_term = LSS_NEW(arena, size_t, design->n_terms);
    knobs.first_term = LSS_NEW(arena, size_t, design->n_terms);
    const lss_term *last = NULL;
    for (size_t t = 0; t < design->n_terms && !arena->failed; t++) {
        const lss_term *term = &design->terms[t];
        knobs.of_term[t] = LSS_NO_KNOB;
        if (!included[t])
            continue;
        if (!last || sharing == LSS_PER_TERM ||
            (sharing == LSS_PER_PARAMETER && last->parameter != term->parameter)) {
            knobs.names[knobs.count] = name_knob(design, term, sharing, arena);
            knobs.first_term[knobs.count++] = t;
        }
        knobs.of_term[t] = knobs.count - 1;
        last = term;
    }
    return knobs;
}

lss_status lss_knobs_init(lss_knobs *knobs, const lss_problem *problem, lss_arena *arena,
                          lss_error *err)
{
    static const char *const ways[] = {"model", "parameter", "term", NULL};
    const lss_design *design = problem->design;
    lss_option_reader in = {problem->options, err, LSS_OK};
    const int sharing = lss_read_choice(&in, "lambda-per", LSS_PER_PARAMETER, ways);
    double *fixed = LSS_NEW(arena, double, design->n_terms);
    bool *is_free = LSS_NEW(arena, bool, design->n_terms);
    lss_status status = in.status == LSS_OK ? lss_arena_status(arena, err) : in.status;
    if (status == LSS_OK)
        status = fix_lambdas(problem, fixed, err);
    if (status != LSS_OK)
        return status;
    for (size_t t = 0; t < design->n_terms; t++)
        is_free[t] = isnan(fixed[t]);
    *knobs = lss_knobs_make(design, is_free, (lss_sharing)sharing, arena);
    knobs->fixed = fixed;
    return lss_arena_status(arena, err);
}
