/* Many independent fits at once, one to a thread. */
#ifndef LSS_API_BATCH_H
#define LSS_API_BATCH_H

#include "api/context.h"

#include <lss/fit.h>

/** A task's `worker` is the caller's context without its log, and lasts only for that task. A task
 *  keeps a failure of its own to itself: returning one stops the whole batch. */
typedef lss_status lss_task(void *user, size_t index, const lss_context *worker, lss_error *err);

typedef struct lss_batch {
    const lss_context *context;
    const char *stage; /**< For progress. */
    size_t count;
    lss_task *task;
    void *user;
} lss_batch;

lss_status lss_batch_run(const lss_batch *batch, lss_error *err);

/** Makes a model that a worker fitted belong to the caller's context. `model` may be NULL. */
void lss_batch_adopt(lss_model *model, const lss_context *context);

/** Whether a status says nothing about the task's data, and so must stop the batch. */
static inline bool lss_stops_batch(lss_status status)
{
    return status == LSS_ERROR_MEMORY || status == LSS_CANCELLED;
}

#endif
