/* The categories or columns of a response, which some families need before they have parameters. */
#include "core/design/assign.h"
#include "core/design/build.h"
#include "core/design/response.h"

static lss_status name_columns(const lss_expr *left, const char *family, lss_arena *arena,
                               lss_outcomes *outcomes, lss_error *err)
{
    if (!lss_expr_is(left, "cbind") || left->n_arguments < 2)
        return LSS_FAIL_AT(err, left, "family %s needs two or more responses, as in cbind(y1, y2)",
                           family);
    const char **names = LSS_NEW(arena, const char *, left->n_arguments);
    for (size_t j = 0; names && j < left->n_arguments; j++) {
        const lss_expr *column = left->arguments[j];
        names[j] = column->type == LSS_EXPR_NAME ? column->name : lss_expr_text(column, arena);
    }
    *outcomes = (lss_outcomes){left->n_arguments, names};
    return lss_arena_status(arena, err);
}

static lss_status find_categories(const lss_expr *left, const lss_table *table, lss_arena *arena,
                                  lss_outcomes *outcomes, lss_error *err)
{
    if (lss_expr_is(left, "cbind") || lss_expr_is(left, "Surv"))
        return LSS_FAIL_AT(err, left, "the response must be one column that names each category");
    lss_scope scope = {.table = table};
    lss_variable variable;
    lss_binding binding;
    lss_values values;
    lss_status status = lss_variable_init(&variable, left, LSS_USE_FACTOR, &scope, arena, err);
    if (status == LSS_OK)
        status = lss_binding_init(&binding, &scope, table, arena, err);
    if (status == LSS_OK)
        status = lss_binding_require(&binding, &variable.recipe->program, true, err);
    if (status == LSS_OK)
        status = lss_binding_select(&binding, err);
    if (status != LSS_OK)
        return status;
    if (binding.n_rows == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "no row has a value of %.200s", variable.label);
    binding.weights = lss_ones(binding.n_rows, arena);
    status = binding.weights ? lss_categories_learn(&variable, &binding, arena, &values, err)
                             : LSS_OUT_OF_MEMORY(err);
    *outcomes = (lss_outcomes){variable.n_levels, variable.levels};
    return status;
}

lss_status lss_design_survey(const lss_design_request *request, lss_arena *arena,
                             lss_outcomes *outcomes, lss_error *err)
{
    const char *name = lss_options_get(request->options, "family");
    const lss_family *family = NULL;
    lss_formula first;
    *outcomes = (lss_outcomes){0};
    lss_status status =
        name ? lss_registry_find(request->catalogue.families, name, &family, err) : LSS_OK;
    if (!family || !family->specialise)
        return status;
    status = lss_first_formula(request, arena, &first, err);
    if (status != LSS_OK)
        return status;
    return family->flags & LSS_CATEGORIES
               ? find_categories(first.left, request->table, arena, outcomes, err)
               : name_columns(first.left, family->name, arena, outcomes, err);
}

void lss_categories_warn_of_order(const lss_design *design, const lss_table *table,
                                  lss_warnings *warnings)
{
    const lss_variable *y = &design->response->parts[0];
    const size_t input = lss_program_input(&y->recipe->program);
    if (!lss_has_ordered_categories(&design->distribution.family) || y->recipe->order ||
        y->n_levels < 3 || input == LSS_NO_CODE)
        return;
    const size_t column = lss_column_named(table, design->scope.inputs[input].name);
    bool is_numeric = true;
    double number = 0;
    for (size_t l = 0; l < y->n_levels; l++)
        is_numeric &= lss_text_as_number(y->levels[l], &number);
    if (!is_numeric && column != LSS_NO_CODE && !table->columns[column].ordered)
        lss_warn(
            warnings,
            "the categories of %s are taken in alphabetical order (%s, %s, %s%s); for another, "
            "write factor(%s, levels=c(...))",
            y->label, y->levels[0], y->levels[1], y->levels[2], y->n_levels > 3 ? ", ..." : "",
            y->recipe->text);
}
