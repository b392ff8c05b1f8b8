/* The constant column. The design adds it, so no call matches it. */
#include "terms/parametric/parametric.h"

static bool matches(const lss_expr *call)
{
    (void)call;
    return false;
}

static void set_shape(lss_term *term)
{
    static const lss_label label = {.name = "(Intercept)", .scale = 1};
    term->shape.n_dense = term->n_basis = term->n_labels = 1;
    term->labels = &label;
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    set_shape(term);
    term->n_coefficients = 1;
    lss_sparse_add(&term->map, context->arena, 0, 0, 1);
    return lss_arena_status(context->arena, err);
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    (void)term, (void)values, (void)first;
    for (size_t i = 0; i < count; i++)
        basis->dense[i] = 1;
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    (void)variables, (void)object;
    lss_json_require(in, term->n_variables == 0, "variables");
    set_shape(term);
}

const lss_term_kind lss_intercept_term = {.name = "intercept",
                                          .flags = LSS_TERM_INTERCEPT,
                                          .matches = matches,
                                          .prepare = prepare,
                                          .evaluate = evaluate,
                                          .load = load};
