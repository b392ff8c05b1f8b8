#include "core/frame/variable.h"

#include "core/base/options.h"
#include "core/cluster/cluster.h"
#include "core/frame/levels.h"

#include <math.h>

lss_status lss_recipe_unwrap(lss_recipe *recipe, const lss_expr **expr, lss_error *err)
{
    static const char *const makers[] = {"factor", "as.factor", "ordered", "as.ordered", NULL};
    static const char *const factor_names[] = {"x", "levels", "ref", "ordered", NULL};
    static const char *const relevel_names[] = {"x", "ref", NULL};
    while ((*expr)->type == LSS_EXPR_CALL) {
        const bool relevels = lss_expr_is(*expr, "relevel");
        if (!relevels && !lss_names_contain(makers, (*expr)->name))
            break;
        const lss_expr *arguments[4];
        const lss_status status = lss_expr_arguments(*expr, relevels ? relevel_names : factor_names,
                                                     relevels ? 2 : 1, arguments, err);
        if (status != LSS_OK)
            return status;
        if (!recipe->reference)
            recipe->reference = arguments[relevels ? 1 : 2];
        if (!recipe->order && !relevels)
            recipe->order = arguments[1];
        recipe->is_requested = true;
        *expr = arguments[0];
    }
    return LSS_OK;
}

static void note_use(const lss_variable *variable, lss_scope *scope)
{
    const lss_program *program = &variable->recipe->program;
    if (!variable->is_factor && lss_program_input(program) != LSS_NO_CODE)
        scope->inputs[lss_program_input(program)].as_number = true;
    for (size_t s = 0; s < program->n_steps; s++)
        if (lss_step_reads_input(&program->steps[s]))
            scope->inputs[program->steps[s].input].as_level |= variable->is_factor;
}

lss_status lss_variable_init(lss_variable *variable, const lss_expr *expr, lss_variable_use use,
                             lss_scope *scope, lss_arena *arena, lss_error *err)
{
    lss_recipe *recipe = LSS_NEW(arena, lss_recipe, 1);
    if (!recipe)
        return LSS_OUT_OF_MEMORY(err);
    const bool allows_text = use != LSS_USE_NUMBER;
    recipe->is_requested = use == LSS_USE_FACTOR || use == LSS_USE_RANDOM;
    lss_status status = allows_text ? lss_recipe_unwrap(recipe, &expr, err) : LSS_OK;
    if (status == LSS_OK)
        status = lss_program_compile(&recipe->program, expr, allows_text, scope, arena, err);
    if (status != LSS_OK)
        return status;
    const size_t input = lss_program_input(&recipe->program);
    const lss_column *column = input == LSS_NO_CODE ? NULL : lss_scope_column(scope, input);
    if (column && column->doubt && !recipe->is_requested)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s", column->doubt);
    recipe->text = lss_expr_text(expr, arena);
    *variable = (lss_variable){.label = expr->type == LSS_EXPR_NAME ? expr->name : recipe->text,
                               .expr = expr,
                               .is_factor = recipe->is_requested || recipe->program.n_labels > 0 ||
                                            (column && column->type == LSS_COLUMN_TEXT),
                               .unseen_is_zero = use == LSS_USE_RANDOM,
                               .recipe = recipe};
    note_use(variable, scope);
    return lss_arena_status(arena, err);
}

lss_status lss_variable_init_column(lss_variable *variable, const char *name, lss_scope *scope,
                                    lss_arena *arena, lss_error *err)
{
    size_t input = 0;
    lss_expr *expr = LSS_NEW(arena, lss_expr, 1);
    if (!expr || lss_scope_add(scope, name, arena, &input, err) != LSS_OK)
        return LSS_OUT_OF_MEMORY(err);
    *expr = (lss_expr){.type = LSS_EXPR_NAME, .name = scope->inputs[input].name};
    return lss_variable_init(variable, expr, LSS_USE_NUMBER, scope, arena, err);
}

lss_status lss_variable_read(const lss_variable *variable, const lss_binding *binding,
                             lss_values *values, lss_error *err)
{
    *values = (lss_values){0};
    return variable->is_factor
               ? lss_levels_read(variable, binding, &values->levels, err)
               : lss_variable_numbers(variable, binding, binding->arena, &values->numbers, err);
}

/* The second pass corrects the mean, and works in units of the range so that no square overflows.
 */
static void learn_moments(lss_variable *variable, const lss_binding *binding, const double *x)
{
    lss_cluster *cluster = binding->table->cluster;
    const size_t count = binding->n_rows;
    const double *w = binding->weights;
    double min = INFINITY, max = -INFINITY, sum = 0, n = 0;
    for (size_t i = 0; i < count; i++) {
        min = x[i] < min ? x[i] : min;
        max = x[i] > max ? x[i] : max;
        sum += w[i] * x[i];
        n += w[i];
    }
    variable->min = variable->mean = min = lss_cluster_min(cluster, min);
    variable->max = max = lss_cluster_max(cluster, max);
    if (min >= max)
        return;
    n = lss_cluster_total(cluster, n);
    const double rough = lss_cluster_total(cluster, sum) / n, unit = ldexp(1, -ilogb(max - min));
    double first = 0, second = 0;
    for (size_t i = 0; i < count; i++) {
        const double z = (x[i] - rough) * unit;
        first += w[i] * z;
        second += w[i] * z * z;
    }
    first = lss_cluster_total(cluster, first);
    second = lss_cluster_total(cluster, second);
    variable->mean = rough + first / n / unit;
    variable->deviation = sqrt(fmax(second / n - (first / n) * (first / n), 0)) / unit;
}

lss_status lss_variable_learn(lss_variable *variable, const lss_binding *binding, lss_arena *arena,
                              lss_values *values, lss_error *err)
{
    *values = (lss_values){0};
    if (variable->is_factor)
        return lss_levels_learn(variable, binding, arena, &values->levels, err);
    const lss_status status = lss_variable_read(variable, binding, values, err);
    if (status != LSS_OK)
        return status;
    learn_moments(variable, binding, values->numbers);
    if (!isfinite(variable->mean) || !isfinite(variable->deviation))
        return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s runs from %g to %g; change its units",
                        variable->label, variable->min, variable->max);
    return lss_cluster_status(binding->table->cluster, err);
}
