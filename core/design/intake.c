#include "core/design/intake.h"

#include "core/cluster/cluster.h"
#include "core/design/response.h"
#include "core/frame/levels.h"

#include <math.h>

static lss_status bind_weights(lss_intake *in, const lss_variable *weights)
{
    lss_binding *binding = &in->binding;
    const lss_program *program = &weights->recipe->program;
    const lss_status status = lss_binding_require(binding, program, true, in->err);
    if (status != LSS_OK)
        return status;
    in->weights = binding->columns[lss_program_input(program)].numbers;
    for (size_t i = 0; i < binding->table->n_rows; i++) {
        if (in->weights[i] < 0 || isinf(in->weights[i]))
            return LSS_FAIL(in->err, LSS_ERROR_DATA,
                            "%s: %.200s is %.15g, but a weight must be finite and not negative",
                            lss_table_place(binding->table, i).text, weights->label,
                            in->weights[i]);
        if (in->weights[i] == 0 && !binding->is_left_out[i]) {
            binding->is_left_out[i] = true;
            in->n_weightless++;
        }
    }
    return LSS_OK;
}

lss_status lss_intake_open(lss_intake *in, const lss_table *table)
{
    const lss_design *design = in->design;
    lss_arena *arena = &in->data->arena;
    *in->data = (lss_data){.table = table};
    in->is_needed = LSS_NEW(arena, bool, design->variables.count);
    in->values = LSS_NEW(arena, lss_values, design->variables.count);
    return lss_binding_init(&in->binding, &design->scope, table, arena, in->err);
}

lss_status lss_intake_bind(lss_intake *in, bool needs_weights)
{
    const lss_design *design = in->design;
    lss_status status = LSS_OK;
    lss_design_mark_needed(design, in->request->excluded, in->is_needed);
    for (size_t v = 0; in->request->also_needed && v < design->variables.count; v++)
        in->is_needed[v] |= in->request->also_needed[v];
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++)
        if (in->is_needed[v])
            status = lss_binding_require(&in->binding, &design->variables.items[v].recipe->program,
                                         true, in->err);
    if (status == LSS_OK)
        status = lss_response_bind(design, in->request, &in->binding, in->err);
    const lss_variable *weights = &design->response->weights;
    if (status == LSS_OK && weights->recipe && in->request->response &&
        (needs_weights || lss_binding_can_read(&in->binding, &weights->recipe->program)))
        status = bind_weights(in, weights);
    return status;
}

static lss_status select_rows(lss_intake *in)
{
    lss_binding *binding = &in->binding;
    lss_status status = lss_binding_select(binding, in->err);
    if (status == LSS_OK && in->weights)
        status = lss_binding_evaluate(binding, &in->design->response->weights.recipe->program,
                                      binding->arena, &binding->weights, in->err);
    else if (status == LSS_OK)
        binding->weights = lss_ones(binding->n_rows, binding->arena);
    if (status != LSS_OK || !binding->weights)
        return LSS_OUT_OF_MEMORY(in->err);
    double n = in->weights ? 0 : (double)binding->n_rows;
    for (size_t i = 0; in->weights && i < binding->n_rows; i++)
        n += binding->weights[i];
    lss_cluster *cluster = binding->table->cluster;
    n = lss_cluster_total(cluster, n);
    if (isinf(n))
        return LSS_FAIL(in->err, LSS_ERROR_DATA, "the sum of the weights is too large a number");
    in->data->frame = (lss_frame){binding->n_rows, in->values, binding->weights, n, cluster};
    in->data->rows = binding->rows;
    const size_t n_dropped = binding->table->n_rows - binding->n_rows - in->n_weightless;
    in->data->n_dropped = (size_t)lss_cluster_total(cluster, (double)n_dropped);
    return lss_cluster_status(cluster, in->err);
}

static lss_status refuse_no_rows(const lss_intake *in)
{
    const lss_table *table = in->binding.table;
    const char *source = table->source ? table->source : "the table";
    if (table->n_rows == 0)
        return LSS_FAIL(in->err, LSS_ERROR_DATA, "%s has no rows", source);
    if (in->n_weightless > 0)
        return LSS_FAIL(in->err, LSS_ERROR_DATA, "%s: every complete row has weight 0", source);
    const char *worst = "";
    size_t most = 0;
    for (size_t j = 0; j < in->design->scope.count; j++) {
        const lss_column *column = &in->binding.columns[j];
        size_t n_gaps = 0;
        for (size_t i = 0; column->name && i < table->n_rows; i++)
            n_gaps += lss_column_has_gap(column, i);
        worst = n_gaps > most ? column->name : worst;
        most = n_gaps > most ? n_gaps : most;
    }
    return LSS_FAIL(in->err, LSS_ERROR_DATA,
                    "%s: every row has a gap in a column that the model uses; %.200s has the most "
                    "(%zu of %zu)",
                    source, worst, most, table->n_rows);
}

static lss_status learn_variables(lss_intake *in, lss_design *design, size_t n_rows)
{
    lss_status status = LSS_OK;
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++) {
        lss_variable *variable = &design->variables.items[v];
        status =
            lss_variable_learn(variable, &in->binding, &design->arena, &in->values[v], in->err);
        if (status == LSS_OK && variable->is_factor && !variable->recipe->is_requested)
            status = lss_levels_check_repeats(variable, n_rows, in->err);
    }
    return status;
}

/* A column that is a numeric variable by itself needs no further pass over the rows. */
static lss_status summarise_covariates(const lss_intake *in, lss_design *design)
{
    lss_input *inputs = design->scope.inputs;
    bool *is_done = LSS_NEW(in->binding.arena, bool, design->scope.count);
    if (!is_done)
        return LSS_OUT_OF_MEMORY(in->err);
    for (size_t v = 0; v < design->variables.count; v++) {
        const lss_variable *x = &design->variables.items[v];
        const size_t j = lss_program_input(&x->recipe->program);
        if (j == LSS_NO_CODE || inputs[j].as_level)
            continue;
        inputs[j].summary =
            (lss_input_summary){.is_date = in->binding.columns[j].type == LSS_COLUMN_DATES,
                                .min = x->min,
                                .max = x->max,
                                .typical = x->mean};
        is_done[j] = true;
    }
    lss_status status = LSS_OK;
    for (size_t j = 0; j < design->scope.n_covariates && status == LSS_OK; j++)
        if (!is_done[j])
            status =
                lss_binding_summarise(&in->binding, j, &design->arena, &inputs[j].summary, in->err);
    return status;
}

lss_status lss_intake_select_training(lss_intake *in, lss_design *design)
{
    lss_response_recipe *response = design->response;
    const lss_status status = select_rows(in);
    if (status == LSS_OK && in->data->frame.n == 0)
        return refuse_no_rows(in);
    return status == LSS_OK && response->form->learn
               ? response->form->learn(response, &in->binding, &design->arena, in->err)
               : status;
}

lss_status lss_intake_learn(lss_intake *in, lss_design *design, size_t n_rows)
{
    const lss_status status = learn_variables(in, design, n_rows);
    return status == LSS_OK ? summarise_covariates(in, design) : status;
}

/* A variable that only excluded terms read still has values, so any term can be evaluated. */
static lss_status fill_unneeded(const lss_intake *in, const lss_variable *variable,
                                lss_values *values)
{
    const size_t n = in->binding.n_rows;
    uint32_t *levels = variable->is_factor ? LSS_NEW(in->binding.arena, uint32_t, n) : NULL;
    double *numbers = variable->is_factor ? NULL : LSS_NEW(in->binding.arena, double, n);
    for (size_t i = 0; levels && i < n; i++)
        levels[i] = LSS_UNSEEN;
    for (size_t i = 0; numbers && i < n; i++)
        numbers[i] = variable->mean;
    *values = (lss_values){numbers, levels};
    return lss_arena_status(in->binding.arena, in->err);
}

/* Refuses unseen levels, or marks their rows to be left out, as the request says. */
static lss_status handle_unseen(lss_intake *in, const lss_variable *variable,
                                const uint32_t *levels, bool *has_dropped)
{
    if (!levels || variable->unseen_is_zero || in->request->unseen == LSS_UNSEEN_KEEP)
        return LSS_OK;
    for (size_t i = 0; i < in->binding.n_rows; i++) {
        if (levels[i] != LSS_UNSEEN)
            continue;
        if (in->request->unseen == LSS_UNSEEN_DROP) {
            *has_dropped = in->binding.is_left_out[lss_binding_row(&in->binding, i)] = true;
            continue;
        }
        const lss_status status = lss_level_refuse_row(variable, &in->binding, i, in->err);
        if (in->err && status == LSS_ERROR_DATA)
            lss_error_set(in->err, status,
                          "%s. Set the option unseen to average or empty to go on with such rows.",
                          in->err->message);
        return status;
    }
    return LSS_OK;
}

static lss_status read_variables(lss_intake *in, bool *has_dropped)
{
    *has_dropped = false;
    lss_status status = select_rows(in);
    for (size_t v = 0; v < in->design->variables.count && status == LSS_OK; v++) {
        const lss_variable *variable = &in->design->variables.items[v];
        if (!in->is_needed[v]) {
            status = fill_unneeded(in, variable, &in->values[v]);
            continue;
        }
        status = lss_variable_read(variable, &in->binding, &in->values[v], in->err);
        if (status == LSS_OK)
            status = handle_unseen(in, variable, in->values[v].levels, has_dropped);
    }
    return status;
}

lss_status lss_intake_read(lss_intake *in)
{
    lss_status status = LSS_OK;
    /* Unseen levels show only once the rows are read, so dropping them takes a second round. */
    for (bool again = true; again && status == LSS_OK;)
        status = read_variables(in, &again);
    return status;
}
