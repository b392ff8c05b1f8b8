#include "optimizers/resampling/parallel.h"

#include <omp.h>

typedef struct {
    size_t index; /* Of the first task that has failed so far, or the number of tasks. */
    lss_status status;
    lss_error *err;
} failure;

static void note_failure(failure *first, size_t index, lss_status status, const lss_error *err)
{
#pragma omp critical(lss_task_failure)
    if (index < first->index) {
#pragma omp atomic write
        first->index = index;
        first->status = status;
        if (first->err)
            *first->err = *err;
    }
}

lss_status lss_run_tasks(const lss_monitor *monitor, const char *stage, size_t count,
                         lss_task *task, void *user, lss_error *err)
{
    failure first = {count, LSS_OK, err};
#pragma omp parallel for schedule(dynamic) num_threads(lss_monitor_threads(monitor)) if (count > 1)
    for (size_t index = 0; index < count; index++) {
        size_t limit = 0;
#pragma omp atomic read
        limit = first.index;
        if (index > limit)
            continue;
        lss_error own = {0};
        lss_status status = LSS_OK;
        if (omp_get_thread_num() == 0) /* Callbacks hear only from the caller's thread. */
            status = lss_monitor_progress(monitor, stage, (double)index / (double)count, &own);
        if (status == LSS_OK)
            status = task(user, index, &own);
        if (status != LSS_OK)
            note_failure(&first, index, status, &own);
    }
    return first.status;
}

lss_problem lss_problem_reweighted(const lss_problem *problem, const double *weights)
{
    static const lss_monitor silent = {0};
    const lss_data *data = problem->data;
    lss_problem copy = *problem;
    copy.weights = weights;
    copy.monitor = &silent;
    copy.warnings = NULL;
    copy.n = 0;
    for (size_t i = 0; i < data->frame.n_rows; i++)
        if (!data->units || i == 0 || data->units[i] != data->units[i - 1])
            copy.n += weights[i];
    return copy;
}
