/* Independent fits, side by side. */
#ifndef LSS_OPTIMIZERS_PARALLEL_H
#define LSS_OPTIMIZERS_PARALLEL_H

#include "core/optimizer/problem.h"

typedef lss_status lss_task(void *user, size_t index, lss_error *err);

/** Runs tasks 0 to count - 1 on the monitor's threads, and reports progress under `stage`. After a
 *  failure no later task starts, and the result is that of the first task that failed. */
lss_status lss_run_tasks(const lss_monitor *monitor, const char *stage, size_t count,
                         lss_task *task, void *user, lss_error *err);

/** The problem with other weights, which are borrowed, for use inside a task: it has one thread,
 *  and gives neither progress nor warnings. */
lss_problem lss_problem_reweighted(const lss_problem *problem, const double *weights);

#endif
