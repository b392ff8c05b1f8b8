/* A column, an expression, a factor or an interaction, without a penalty. */
#include "core/frame/levels.h"
#include "terms/parametric/columns.h"
#include "terms/parametric/parametric.h"

enum { MOST_DENSE_LEVELS = 1000 };

static bool matches(const lss_expr *call)
{
    (void)call;
    return true;
}

static lss_status declare(lss_term *term, const lss_expr *call, const lss_term_context *context,
                          lss_error *err)
{
    (void)call;
    lss_columns *columns = term->state = LSS_NEW(context->arena, lss_columns, 1);
    if (!columns)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = lss_columns_declare(columns, term, context, 1,
                                                  lss_call_product(context), LSS_USE_AS_IS, err);
    if (status == LSS_OK && term->n_variables == 1 &&
        context->variables->items[term->variables[0]].is_factor && lss_call_take_constant(context))
        columns->spans[0].parts[0].has_reference = false;
    return status;
}

static size_t count_crossed(const lss_term *term, const lss_variables *variables)
{
    return lss_columns_count_crossed(term->state, variables);
}

static lss_status prepare(lss_term *term, const lss_term_context *context, lss_error *err)
{
    lss_columns *columns = term->state;
    for (size_t j = 0; j < term->n_variables; j++) {
        const lss_variable *variable = &context->variables->items[term->variables[j]];
        const lss_status status =
            lss_levels_check_repeats(variable, lss_frame_all_rows(context->frame), err);
        if (status != LSS_OK)
            return status;
        if (variable->n_levels == 1 && columns->spans[0].parts[j].has_reference)
            lss_warn(context->warnings, "%s has no effect, as %s is '%s' in every row", term->label,
                     variable->label, variable->levels[0]);
        term->is_indicator = term->n_variables == 1 && variable->is_factor;
        term->is_sparse = term->n_variables == 1 && variable->n_levels > MOST_DENSE_LEVELS;
    }
    return lss_columns_prepare(columns, term, context, err);
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    lss_columns_evaluate(term->state, values, first, count, basis);
}

static void save(const lss_term *term, lss_json_writer *out, cJSON *object)
{
    lss_columns_save(term->state, out, object);
}

static void load(lss_term *term, const lss_variables *variables, lss_json_reader *in,
                 const cJSON *object)
{
    term->state = LSS_NEW(in->arena, lss_columns, 1);
    if (lss_json_ok(in))
        lss_columns_load(term->state, term, variables, in, object);
}

const lss_term_kind lss_linear_term = {.name = "linear",
                                       .matches = matches,
                                       .declare = declare,
                                       .count_crossed = count_crossed,
                                       .prepare = prepare,
                                       .evaluate = evaluate,
                                       .save = save,
                                       .load = load};
