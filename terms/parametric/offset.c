/* offset(x): a column that enters the predictor as it is. */
#include "core/term/call.h"
#include "terms/parametric/parametric.h"

#include <string.h>

static bool matches(const lss_expr *call)
{
    return lss_expr_is(call, "offset");
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    static const char *const names[] = {"x", NULL};
    const lss_expr *x = NULL;
    const lss_status status = lss_expr_arguments(call, names, 1, &x, err);
    return status == LSS_OK ? lss_term_use(term, context, x, LSS_USE_NUMBER, err) : status;
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    (void)context, (void)err;
    term->shape.n_dense = term->n_basis = 1;
    return LSS_OK;
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    memcpy(basis->dense, values[term->variables[0]].numbers + first, count * sizeof *basis->dense);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    (void)object;
    lss_json_require(in, term->n_variables == 1 && !variables->items[term->variables[0]].is_factor,
                     "variables");
    term->shape.n_dense = term->n_basis = 1;
}

const lss_term_kind lss_offset_term = {.name = "offset",
                                       .flags = LSS_TERM_OFFSET,
                                       .matches = matches,
                                       .declare = declare,
                                       .prepare = prepare,
                                       .evaluate = evaluate,
                                       .load = load};
