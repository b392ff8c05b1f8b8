#include "core/frame/variable.h"

#include "core/base/limits.h"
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

lss_status lss_variable_refuse_number(const lss_variable *variable, double value, lss_error *err)
{
    return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is %s, but it must be a finite number",
                    variable->label,
                    isnan(value) ? "undefined"
                    : value > 0  ? "Inf"
                                 : "-Inf");
}

/* "line 7: log(lake) is -Inf, but it must be a finite number (3 such rows). There lake is 0." */
static lss_status refuse_rows(const lss_variable *variable, const lss_binding *binding,
                              const double *numbers, size_t first, lss_error *err)
{
    size_t count = 0;
    for (size_t i = first; i < binding->n_rows; i++)
        count += isfinite(numbers[i]) ? 0 : 1;
    const size_t row = lss_binding_row(binding, first);
    const lss_status status = lss_variable_refuse_number(variable, numbers[first], err);
    if (!err)
        return status;
    lss_error_set(err, status, "%s: %s (%zu such row%s).",
                  lss_table_place(binding->table, row).text, err->message, count,
                  count == 1 ? "" : "s");
    const lss_program *program = &variable->recipe->program;
    for (size_t s = 0, shown = 0; program->n_steps > 1 && s < program->n_steps && shown < 4; s++) {
        if (program->steps[s].operation != LSS_PUSH_INPUT)
            continue;
        const lss_column *column = &binding->columns[program->steps[s].input];
        lss_error_set(err, status, "%s %s%s is %.15g.", err->message, shown++ ? "" : "There ",
                      column->name, column->numbers[row]);
    }
    return status;
}

lss_status lss_variable_numbers(const lss_variable *variable, const lss_binding *binding,
                                lss_arena *arena, const double **numbers, lss_error *err)
{
    const lss_status status =
        lss_binding_evaluate(binding, &variable->recipe->program, arena, numbers, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++)
        if (!isfinite((*numbers)[i]))
            return refuse_rows(variable, binding, *numbers, i, err);
    return status;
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

void lss_variable_save(const lss_variable *variable, lss_json_writer *out, cJSON *object)
{
    lss_json_add_text(out, object, "expression", variable->recipe->text);
    if (variable->is_factor) {
        lss_json_add_texts(out, object, "levels", variable->n_levels, variable->levels);
        lss_json_add_numbers(out, object, "counts", variable->n_levels, variable->counts);
        lss_json_add_flag(out, object, "unseen_is_zero", variable->unseen_is_zero);
    } else {
        lss_json_add_number(out, object, "min", variable->min);
        lss_json_add_number(out, object, "max", variable->max);
        lss_json_add_number(out, object, "mean", variable->mean);
        lss_json_add_number(out, object, "deviation", variable->deviation);
    }
}

void lss_variable_restore(lss_variable *variable, const char *text, lss_variable_use use,
                          lss_scope *scope, lss_json_reader *in, const char *key)
{
    if (!lss_json_ok(in))
        return;
    const lss_expr *expr = NULL;
    lss_status status = lss_expr_parse(text, in->arena, &expr, in->err);
    if (status == LSS_OK)
        status = lss_variable_init(variable, expr, use, scope, in->arena, in->err);
    if (status == LSS_ERROR_MEMORY)
        in->status = status;
    lss_json_require(in, status == LSS_OK, key);
}

static void load_levels(lss_variable *variable, lss_json_reader *in, const cJSON *object)
{
    size_t count = 0;
    const char **levels = lss_json_texts(in, object, "levels", &count);
    lss_json_require(in, count > 0 && count <= LSS_MAX_LEVELS, "levels");
    variable->counts = lss_json_numbers(in, object, "counts", count);
    variable->unseen_is_zero = lss_json_flag(in, object, "unseen_is_zero");
    for (size_t l = 0; l < count && lss_json_ok(in); l++)
        lss_json_require(in, variable->counts[l] >= 0, "counts");
    if (lss_json_ok(in))
        in->status = lss_levels_set(variable, count, levels, in->arena, in->err);
}

void lss_variable_load(lss_variable *variable, lss_scope *scope, lss_json_reader *in,
                       const cJSON *object)
{
    const bool is_factor = lss_json_has(object, "levels");
    lss_variable_restore(variable, lss_json_text(in, object, "expression"),
                         is_factor ? LSS_USE_FACTOR : LSS_USE_NUMBER, scope, in, "expression");
    if (is_factor) {
        load_levels(variable, in, object);
        return;
    }
    variable->min = lss_json_number(in, object, "min");
    variable->max = lss_json_number(in, object, "max");
    variable->mean = lss_json_number(in, object, "mean");
    variable->deviation = lss_json_number(in, object, "deviation");
    lss_json_require(in, variable->min <= variable->max, "max");
    lss_json_require(in, variable->deviation >= 0, "deviation");
}
