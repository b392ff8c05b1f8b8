#include "api/groups/batch.h"

#include "api/model/model.h"
#include "core/base/host.h"
#include "core/cluster/cluster.h"

#include <pthread.h>
#include <stdatomic.h>

typedef struct batch_state {
    const lss_batch *batch;
    pthread_t caller;
    atomic_size_t n_done;
    atomic_int status; /* Of the first failure, whose message is in `err`. */
    lss_error *err;
} batch_state;

static void record_failure(batch_state *state, lss_status status, const lss_error *err)
{
    int none = LSS_OK;
    if (status != LSS_OK && atomic_compare_exchange_strong(&state->status, &none, (int)status) &&
        state->err)
        *state->err = *err;
}

/* The workers' progress callback. The caller hears of the batch as a whole, on its own thread. */
static int relay_progress(void *user, const char *stage, double fraction)
{
    (void)stage;
    (void)fraction;
    batch_state *state = user;
    const lss_batch *batch = state->batch;
    if (pthread_equal(pthread_self(), state->caller) && state->status == LSS_OK) {
        lss_error err;
        const double share = (double)state->n_done / (double)batch->count;
        record_failure(
            state, lss_monitor_progress(&batch->context->monitor, batch->stage, share, &err), &err);
    }
    return state->status != LSS_OK;
}

lss_status lss_batch_run(const lss_batch *batch, lss_error *err)
{
    if (batch->context->monitor.cluster)
        return lss_cluster_refuse(batch->stage, err);
    batch_state state = {.batch = batch, .caller = pthread_self(), .err = err};
    const int threads = lss_monitor_threads(&batch->context->monitor);
    const int n_workers = batch->count < (size_t)threads ? (int)batch->count : threads;
    const lss_status status = lss_host_reserve(n_workers, err);
    if (n_workers == 0 || status != LSS_OK)
        return status;
    lss_context worker = *batch->context;
    worker.monitor = (lss_monitor){.threads = n_workers == 1 ? threads : 1,
                                   .progress = relay_progress,
                                   .progress_user = &state};
    /* The caller hears of the batch even if the other threads take every task. */
    relay_progress(&state, NULL, 0);
    lss_host_enter();
#pragma omp parallel for schedule(dynamic) num_threads(n_workers)
    for (size_t index = 0; index < batch->count; index++) {
        if (relay_progress(&state, NULL, 0))
            continue;
        lss_error own;
        record_failure(&state, batch->task(batch->user, index, &worker, &own), &own);
        state.n_done++;
    }
    lss_host_leave();
    return (lss_status)state.status;
}

void lss_batch_adopt(lss_model *model, const lss_context *context)
{
    if (model) {
        model->context = context;
        model->warnings.monitor = NULL;
    }
}
