/* What long work needs from its caller: threads, and somewhere to send progress and warnings. */
#ifndef LSS_CORE_MONITOR_H
#define LSS_CORE_MONITOR_H

#include "core/base/arena.h"

#include <lss/context.h>

/** Zeroed, it is silent and has one thread: the monitor for work inside a parallel region. */
typedef struct lss_monitor {
    int threads;
    lss_log_callback *log;
    void *log_user;
    lss_progress_callback *progress;
    void *progress_user;
    struct lss_cluster *cluster; /**< The ranks that share the work; or NULL. */
} lss_monitor;

static inline int lss_monitor_threads(const lss_monitor *monitor)
{
    return monitor->threads > 1 ? monitor->threads : 1;
}

/** Reports progress, and returns LSS_CANCELLED if the caller asks to stop, or the failure of
 *  another rank. */
lss_status lss_monitor_progress(const lss_monitor *monitor, const char *stage, double fraction,
                                lss_error *err);

/** Warnings, kept for the model. Zeroed, it is empty. A failure shows in its arena. */
typedef struct lss_warnings {
    lss_arena arena;
    const lss_monitor *monitor; /**< Hears each warning at once; may be NULL. */
    size_t count;
    const char **messages;
} lss_warnings;

/** Adds a warning, unless it is there already or `warnings` is NULL. */
void lss_warn(lss_warnings *warnings, const char *format, ...) LSS_PRINTF(2, 3);

#endif
