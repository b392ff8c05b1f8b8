#include "optimizers/tuning/knobs.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

enum sharing { PER_PARAMETER, PER_MODEL, PER_TERM };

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

static const char *name_knob(const lss_design *design, const lss_term *term, enum sharing sharing,
                             lss_arena *arena)
{
    const char *parameter = parameter_name(design, term->parameter);
    return sharing == PER_MODEL ? "lambda"
           : sharing == PER_PARAMETER
               ? lss_arena_format(arena, "lambda.%s", parameter)
               : lss_arena_format(arena, "lambda.%s.%s", parameter, term->label);
}

lss_status lss_knobs_init(lss_knobs *knobs, const lss_problem *problem, lss_fit *fit,
                          lss_arena *arena, lss_error *err)
{
    static const char *const ways[] = {"parameter", "model", "term", NULL};
    const lss_design *design = problem->design;
    lss_option_reader in = {problem->options, err, LSS_OK};
    const enum sharing sharing = (enum sharing)lss_read_choice(&in, "lambda-per", 0, ways);
    double *fixed = LSS_NEW(arena, double, design->n_parameters);
    *knobs = (lss_knobs){0, LSS_NEW(arena, const char *, design->n_terms), NULL};
    knobs->of_term = LSS_NEW(arena, size_t, design->n_terms);
    lss_status status = in.status == LSS_OK ? lss_arena_status(arena, err) : in.status;
    if (status == LSS_OK)
        status = read_fixed(problem, fixed, err);

    bool any = false;
    const lss_term *last = NULL;
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        knobs->of_term[t] = LSS_NO_KNOB;
        if (!lss_penalty_has_lambda(&term->penalty) || !isnan(term->penalty.lambda))
            continue;
        any = true;
        if (!isnan(fixed[term->parameter])) {
            fit->penalties[t].lambda = fixed[term->parameter];
            continue;
        }
        if (!last || sharing == PER_TERM ||
            (sharing == PER_PARAMETER && last->parameter != term->parameter))
            knobs->names[knobs->count++] = name_knob(design, term, sharing, arena);
        knobs->of_term[t] = knobs->count - 1;
        last = term;
    }
    if (status == LSS_OK && !any && lss_options_get(problem->options, "lambda"))
        lss_warn(problem->warnings,
                 "the option lambda has no effect, because no lasso-type term is "
                 "left to take it. A smooth takes its own: s(x, lambda=10)");
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

void lss_knobs_turn(const lss_knobs *knobs, const double *lambdas, const lss_design *design,
                    lss_fit *fit)
{
    for (size_t t = 0; t < design->n_terms; t++)
        if (knobs->of_term[t] != LSS_NO_KNOB)
            fit->penalties[t].lambda = lambdas[knobs->of_term[t]];
}
