/* Random intercepts and slopes: one amplitude per level, with S = I. */
#include "terms/arguments.h"
#include "terms/levels.h"
#include "terms/smooth/smooth.h"

#include <math.h>

typedef struct {
    double lambda, df;
} request;

static bool matches(const lss_expr *call)
{
    return lss_is_call_of(call, "re") || lss_is_call_of(call, "random") ||
           lss_is_smooth_with(call, "re");
}

static lss_status use_variables(lss_term *term, const lss_expr *call,
                                const lss_term_context *context, lss_error *err)
{
    const lss_expr *group = lss_call_positional(call, 0), *slope = lss_call_keyword(call, "by");
    if (!group || lss_count_positional(call) > (slope ? 1 : 2))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "write re(id) for a random intercept, or re(id, by=x) for a random slope");
    if (lss_is_call_of(group, ":") || lss_is_call_of(group, "/"))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "nested groups need a column that names each inner group; then write "
                        "re(outer) + re(inner)");
    const lss_expr *second = lss_call_positional(call, 1);
    if (second) { /* mgcv's spelling of a slope, in either order. */
        const bool swapped = lss_call_is_factor(context, second);
        slope = swapped ? group : second;
        group = swapped ? second : group;
    }
    const lss_status status = lss_term_use(term, context, group, LSS_USE_RANDOM, err);
    return status == LSS_OK && slope ? lss_term_use(term, context, slope, LSS_USE_NUMBER, err)
                                     : status;
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    static const char *const known[] = {"by", "lambda", "df", "bs", "sp", NULL};
    lss_options options = {0};
    lss_option_reader reader = {&options, err,
                                lss_call_options(call, context->arena, &options, err)};
    lss_read_only(&reader, known);
    request wanted = {.lambda = lss_read_lambda(&reader)};
    wanted.df = lss_read_df(&reader);
    if (reader.status != LSS_OK)
        return reader.status;
    term->state = LSS_COPY(context->arena, request, &wanted, 1);
    if (!term->state)
        return LSS_OUT_OF_MEMORY(err);
    return use_variables(term, call, context, err);
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    const request *wanted = term->state;
    const size_t n_levels = lss_levels_factor(term, context->variables)->n_levels;
    for (size_t l = 0; l < n_levels; l++)
        lss_sparse_add(&term->map, context->arena, l, l, 1);
    const lss_quadratic ridge = {term->map, n_levels, wanted->lambda};
    term->n_coefficients = n_levels;
    term->n_quadratics = 1;
    term->quadratics = LSS_COPY(context->arena, lss_quadratic, &ridge, 1);
    term->is_indicator = term->n_variables == 1;
    term->is_sparse = n_levels > LSS_SPARSE_LEVELS;
    const lss_status status = lss_levels_lay_out(term, context->variables, 0, context->arena, err);
    return status == LSS_OK ? lss_term_aim_at(term, wanted->df, 0, err) : status;
}

static void describe(const lss_term *term, const lss_variables *variables, const double *amplitudes,
                     lss_json_writer *out, cJSON *summary)
{
    const request *wanted = term->state;
    (void)variables, (void)amplitudes;
    if (!isnan(wanted->lambda))
        lss_json_add_number(out, summary, "sd", 1 / sqrt(wanted->lambda));
}

static void save(const lss_term *term, lss_json_writer *out, cJSON *object)
{
    const request *wanted = term->state;
    if (!isnan(wanted->lambda))
        lss_json_add_number(out, object, "lambda", wanted->lambda);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    const request wanted = {.lambda = lss_json_number_or(in, object, "lambda", NAN)};
    term->state = LSS_COPY(in->arena, request, &wanted, 1);
    lss_levels_load(term, variables, 0, in);
}

const lss_term_kind lss_random_term = {
    .name = "random",
    .flags = LSS_TERM_SMOOTH | LSS_TERM_RANDOM,
    .matches = matches,
    .declare = declare,
    .prepare = prepare,
    .evaluate = lss_levels_evaluate,
    .describe = describe,
    .save = save,
    .load = load,
};
