/* The sweep over a table: read it, share its rows among threads, and warn once. */
#include "api/context.h"
#include "api/predict/predictor.h"
#include "api/predict/result.h"
#include "core/base/host.h"

#include <omp.h>

lss_status lss_run_batches(const lss_batch_plan *plan, const lss_data *data, lss_batch_task *task,
                           const void *user, size_t *impossible, lss_error *err)
{
    const size_t n_rows = data->frame.n_rows;
    const size_t allowed = (size_t)lss_monitor_threads(&plan->model->context->monitor);
    lss_arena arena = {0};
    lss_batch *batches = LSS_NEW(&arena, lss_batch, allowed);
    if (!batches)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = lss_batch_init(&batches[0], plan, n_rows, &arena, err);
    const size_t size = batches[0].capacity, n_batches = (n_rows + size - 1) / size;
    size_t threads = 1;
    while (status == LSS_OK && threads < allowed && threads < n_batches)
        status = lss_batch_init(&batches[threads++], plan, n_rows, &arena, err);
    *impossible = SIZE_MAX;
    if (status == LSS_OK) {
        lss_host_enter();
#pragma omp parallel for schedule(dynamic) num_threads((int)threads) if (threads > 1)
        for (size_t b = 0; b < n_batches; b++) {
            lss_batch *batch = &batches[omp_get_thread_num()];
            lss_batch_load(batch, data, b * size, b + 1 < n_batches ? size : n_rows - b * size);
            task(batch, user);
        }
        lss_host_leave();
        for (size_t j = 0; j < threads; j++)
            *impossible = batches[j].impossible < *impossible ? batches[j].impossible : *impossible;
    }
    lss_arena_free(&arena);
    return status;
}

lss_status lss_sweep_begin(lss_sweep *sweep, lss_predictor *predictor, const lss_table *table,
                           lss_need need, lss_words keep, lss_error *err)
{
    *sweep = (lss_sweep){.predictor = predictor, .plan = lss_predictor_plan(predictor)};
    lss_data_request request = lss_predictor_request(predictor);
    request.trials = need != LSS_NEED_COVARIATES;
    request.response = need == LSS_NEED_RESPONSE;
    lss_status status =
        lss_design_read(&predictor->model->design, table, &request, &sweep->data, err);
    if (status == LSS_OK)
        status = lss_result_begin(table, keep, &sweep->result, err);
    sweep->n_kept = keep.count;
    return status;
}

/* The first of `n_rows` rows that is outside the training range, or `n_rows`. */
static size_t first_outside(const lss_variable *variable, const double *values, size_t n_rows)
{
    size_t i = 0;
    while (i < n_rows && values[i] >= variable->min && values[i] <= variable->max)
        i++;
    return i;
}

static bool warn_of_extrapolation(const lss_sweep *sweep, lss_warnings *warnings)
{
    const lss_design *design = &sweep->plan.model->design;
    const lss_frame *frame = &sweep->data.frame;
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (!(term->kind->flags & LSS_TERM_BOUNDED) || sweep->plan.excluded[t])
            continue;
        for (size_t j = 0; j + term->has_multiplier < term->n_variables; j++) {
            const lss_variable *variable = &design->variables.items[term->variables[j]];
            const double *values = frame->values[term->variables[j]].numbers;
            const bool bounded = values && !(j < 32 && term->periodic >> j & 1);
            const size_t row = bounded ? first_outside(variable, values, frame->n_rows) : SIZE_MAX;
            if (row < frame->n_rows) {
                lss_warn(warnings,
                         "%s: %s is %g, outside the training range %g to %g. Here and in any "
                         "other such row, %s is extrapolated",
                         lss_table_place(sweep->data.table, lss_data_row(&sweep->data, row)).text,
                         variable->label, values[row], variable->min, variable->max, term->label);
                return true;
            }
        }
    }
    return false;
}

lss_status lss_sweep_run(lss_sweep *sweep, lss_batch_task *task, const void *user, lss_error *err)
{
    if (sweep->scratch.failed)
        return LSS_OUT_OF_MEMORY(err);
    size_t impossible = SIZE_MAX;
    lss_status status = lss_result_check(sweep->result, sweep->n_kept, err);
    if (status == LSS_OK)
        status = lss_run_batches(&sweep->plan, &sweep->data, task, user, &impossible, err);
    if (status != LSS_OK)
        return status;
    struct lss_progress *so_far = &sweep->predictor->so_far;
    lss_warnings warnings = {.monitor = &sweep->plan.model->context->monitor};
    if (!so_far->warned_of_extrapolation)
        so_far->warned_of_extrapolation = warn_of_extrapolation(sweep, &warnings);
    if (!so_far->warned_of_range && impossible != SIZE_MAX) {
        lss_warn(&warnings,
                 "%s: a parameter is out of its range. Here and in any other such row, what "
                 "depends on it is left empty",
                 lss_table_place(sweep->data.table, lss_data_row(&sweep->data, impossible)).text);
        so_far->warned_of_range = true;
    }
    status = lss_arena_status(&warnings.arena, err);
    lss_arena_free(&warnings.arena);
    return status;
}

lss_status lss_sweep_end(lss_sweep *sweep, lss_status status, lss_table **result, lss_error *err)
{
    lss_data_free(&sweep->data);
    lss_arena_free(&sweep->scratch);
    *result = sweep->result;
    return lss_hand_over(status, result, err);
}
