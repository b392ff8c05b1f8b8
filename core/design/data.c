/* From a table to a design's data: the rows that can be used, and the variables' values on them. */
#include "core/base/text.h"
#include "core/design/build.h"
#include "core/design/response.h"
#include "core/frame/levels.h"

#include <math.h>
#include <string.h>

typedef struct {
    const lss_design *design;
    const lss_data_request *request;
    lss_data *data;
    lss_binding binding;
    bool *is_needed; /* Per variable, like the next. */
    lss_values *values;
    const double *weights; /* Of all the table's rows; or NULL. */
    size_t n_weightless;
    lss_error *err;
} reader;

void lss_design_mark_needed(const lss_design *design, const bool *excluded, bool *is_needed)
{
    memset(is_needed, !excluded, design->variables.count * sizeof *is_needed);
    for (size_t t = 0; excluded && t < design->n_terms; t++)
        for (size_t j = 0; !excluded[t] && j < design->terms[t].n_variables; j++)
            is_needed[design->terms[t].variables[j]] = true;
}

static lss_status bind_weights(reader *r, const lss_variable *weights)
{
    lss_binding *binding = &r->binding;
    const lss_program *program = &weights->recipe->program;
    const lss_status status = lss_binding_require(binding, program, true, r->err);
    if (status != LSS_OK)
        return status;
    r->weights = binding->columns[lss_program_input(program)].numbers;
    for (size_t i = 0; i < binding->table->n_rows; i++) {
        if (r->weights[i] < 0 || isinf(r->weights[i]))
            return LSS_FAIL(r->err, LSS_ERROR_DATA,
                            "%s: %.200s is %.15g, but a weight must be finite and not negative",
                            lss_table_place(binding->table, i).text, weights->label, r->weights[i]);
        if (r->weights[i] == 0 && !binding->is_left_out[i]) {
            binding->is_left_out[i] = true;
            r->n_weightless++;
        }
    }
    return LSS_OK;
}

/* Binds every column that is needed, and marks the rows to leave out. */
static lss_status bind_table(reader *r, const lss_table *table, bool needs_weights)
{
    const lss_design *design = r->design;
    lss_arena *arena = &r->data->arena;
    *r->data = (lss_data){.table = table};
    r->is_needed = LSS_NEW(arena, bool, design->variables.count);
    r->values = LSS_NEW(arena, lss_values, design->variables.count);
    lss_status status = lss_binding_init(&r->binding, &design->scope, table, arena, r->err);
    if (status != LSS_OK)
        return status;
    lss_design_mark_needed(design, r->request->excluded, r->is_needed);
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++)
        if (r->is_needed[v])
            status = lss_binding_require(&r->binding, &design->variables.items[v].recipe->program,
                                         true, r->err);
    if (status == LSS_OK)
        status = lss_response_bind(design, r->request, &r->binding, r->err);
    const lss_variable *weights = &design->response->weights;
    if (status == LSS_OK && weights->recipe && r->request->response &&
        (needs_weights || lss_binding_can_read(&r->binding, &weights->recipe->program)))
        status = bind_weights(r, weights);
    return status;
}

static lss_status select_rows(reader *r)
{
    lss_binding *binding = &r->binding;
    lss_status status = lss_binding_select(binding, r->err);
    if (status == LSS_OK && r->weights)
        status = lss_binding_evaluate(binding, &r->design->response->weights.recipe->program,
                                      binding->arena, &binding->weights, r->err);
    else if (status == LSS_OK)
        binding->weights = lss_ones(binding->n_rows, binding->arena);
    if (status != LSS_OK || !binding->weights)
        return LSS_OUT_OF_MEMORY(r->err);
    double n = r->weights ? 0 : (double)binding->n_rows;
    for (size_t i = 0; r->weights && i < binding->n_rows; i++)
        n += binding->weights[i];
    if (isinf(n))
        return LSS_FAIL(r->err, LSS_ERROR_DATA, "the sum of the weights is too large a number");
    r->data->frame = (lss_frame){binding->n_rows, r->values, binding->weights, n};
    r->data->rows = binding->rows;
    r->data->n_dropped = binding->table->n_rows - binding->n_rows - r->n_weightless;
    return LSS_OK;
}

static lss_status refuse_no_rows(const reader *r)
{
    const lss_table *table = r->binding.table;
    const char *source = table->source ? table->source : "the table";
    if (table->n_rows == 0)
        return LSS_FAIL(r->err, LSS_ERROR_DATA, "%s has no rows", source);
    if (r->n_weightless > 0)
        return LSS_FAIL(r->err, LSS_ERROR_DATA, "%s: every complete row has weight 0", source);
    const char *worst = "";
    size_t most = 0;
    for (size_t j = 0; j < r->design->scope.count; j++) {
        const lss_column *column = &r->binding.columns[j];
        size_t n_gaps = 0;
        for (size_t i = 0; column->name && i < table->n_rows; i++)
            n_gaps += lss_column_has_gap(column, i);
        worst = n_gaps > most ? column->name : worst;
        most = n_gaps > most ? n_gaps : most;
    }
    return LSS_FAIL(r->err, LSS_ERROR_DATA,
                    "%s: every row has a gap in a column that the model uses; %.200s has the most "
                    "(%zu of %zu)",
                    source, worst, most, table->n_rows);
}

static lss_status learn_variables(reader *r, lss_design *design)
{
    lss_status status = LSS_OK;
    for (size_t v = 0; v < design->variables.count && status == LSS_OK; v++) {
        lss_variable *variable = &design->variables.items[v];
        status = lss_variable_learn(variable, &r->binding, &design->arena, &r->values[v], r->err);
        if (status == LSS_OK && variable->is_factor && !variable->recipe->is_requested)
            status = lss_levels_check_repeats(variable, r->binding.n_rows, r->err);
    }
    return status;
}

/* A column that is a numeric variable by itself needs no further pass over the rows. */
static lss_status summarise_covariates(const reader *r, lss_design *design)
{
    lss_input *inputs = design->scope.inputs;
    bool *is_done = LSS_NEW(r->binding.arena, bool, design->scope.count);
    if (!is_done)
        return LSS_OUT_OF_MEMORY(r->err);
    for (size_t v = 0; v < design->variables.count; v++) {
        const lss_variable *x = &design->variables.items[v];
        const size_t j = lss_program_input(&x->recipe->program);
        if (j == LSS_NO_CODE || inputs[j].as_level)
            continue;
        inputs[j].summary =
            (lss_input_summary){.is_date = r->binding.columns[j].type == LSS_COLUMN_DATES,
                                .min = x->min,
                                .max = x->max,
                                .typical = x->mean};
        is_done[j] = true;
    }
    lss_status status = LSS_OK;
    for (size_t j = 0; j < design->scope.n_covariates && status == LSS_OK; j++)
        if (!is_done[j])
            status =
                lss_binding_summarise(&r->binding, j, &design->arena, &inputs[j].summary, r->err);
    return status;
}

lss_status lss_design_learn(lss_design *design, const lss_table *table, lss_data *data,
                            lss_error *err)
{
    const lss_data_request request = {.response = true};
    reader r = {.design = design, .request = &request, .data = data, .err = err};
    lss_response_recipe *response = design->response;
    lss_status status = bind_table(&r, table, true);
    if (status == LSS_OK)
        status = select_rows(&r);
    if (status == LSS_OK && r.binding.n_rows == 0)
        return refuse_no_rows(&r);
    if (status == LSS_OK && response->form->learn)
        status = response->form->learn(response, &r.binding, &design->arena, err);
    if (status == LSS_OK)
        status = lss_response_read(design, &request, &r.binding, &data->response, err);
    if (status == LSS_OK)
        status = learn_variables(&r, design);
    return status == LSS_OK ? summarise_covariates(&r, design) : status;
}

/* A variable that only excluded terms read still has values, so any term can be evaluated. */
static lss_status fill_unneeded(const reader *r, const lss_variable *variable, lss_values *values)
{
    const size_t n = r->binding.n_rows;
    uint32_t *levels = variable->is_factor ? LSS_NEW(r->binding.arena, uint32_t, n) : NULL;
    double *numbers = variable->is_factor ? NULL : LSS_NEW(r->binding.arena, double, n);
    for (size_t i = 0; levels && i < n; i++)
        levels[i] = LSS_UNSEEN;
    for (size_t i = 0; numbers && i < n; i++)
        numbers[i] = variable->mean;
    *values = (lss_values){numbers, levels};
    return lss_arena_status(r->binding.arena, r->err);
}

/* Refuses unseen levels, or marks their rows to be left out, as the request says. */
static lss_status handle_unseen(reader *r, const lss_variable *variable, const uint32_t *levels,
                                bool *has_dropped)
{
    if (!levels || variable->unseen_is_zero || r->request->unseen == LSS_UNSEEN_KEEP)
        return LSS_OK;
    for (size_t i = 0; i < r->binding.n_rows; i++) {
        if (levels[i] != LSS_UNSEEN)
            continue;
        if (r->request->unseen == LSS_UNSEEN_DROP) {
            *has_dropped = r->binding.is_left_out[lss_binding_row(&r->binding, i)] = true;
            continue;
        }
        const lss_status status = lss_level_refuse_row(variable, &r->binding, i, r->err);
        if (r->err && status == LSS_ERROR_DATA)
            lss_error_set(r->err, status,
                          "%s. Set the option unseen to average or empty to go on with such rows.",
                          r->err->message);
        return status;
    }
    return LSS_OK;
}

static lss_status read_variables(reader *r, bool *has_dropped)
{
    *has_dropped = false;
    lss_status status = select_rows(r);
    for (size_t v = 0; v < r->design->variables.count && status == LSS_OK; v++) {
        const lss_variable *variable = &r->design->variables.items[v];
        if (!r->is_needed[v]) {
            status = fill_unneeded(r, variable, &r->values[v]);
            continue;
        }
        status = lss_variable_read(variable, &r->binding, &r->values[v], r->err);
        if (status == LSS_OK)
            status = handle_unseen(r, variable, r->values[v].levels, has_dropped);
    }
    return status;
}

lss_status lss_design_read(const lss_design *design, const lss_table *table,
                           const lss_data_request *request, lss_data *data, lss_error *err)
{
    reader r = {.design = design, .request = request, .data = data, .err = err};
    lss_status status = bind_table(&r, table, false);
    /* Unseen levels show only once the rows are read, so dropping them takes a second round. */
    for (bool again = true; again && status == LSS_OK;)
        status = read_variables(&r, &again);
    return status == LSS_OK ? lss_response_read(design, request, &r.binding, &data->response, err)
                            : status;
}
