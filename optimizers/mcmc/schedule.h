/* How long the chains of any sampler run, and which of their draws are kept. */
#ifndef LSS_OPTIMIZERS_SCHEDULE_H
#define LSS_OPTIMIZERS_SCHEDULE_H

#include "core/optimizer/problem.h"

#define LSS_SCHEDULE_OPTIONS "chains", "iterations", "burnin", "thin"

/** Each chain keeps iterations burnin + thin, burnin + 2 thin, ..., counted from 1. */
typedef struct lss_schedule {
    size_t chains, iterations, burnin, thin;
    size_t kept; /**< By each chain. */
} lss_schedule;

lss_status lss_schedule_read(lss_schedule *schedule, const lss_problem *problem, lss_error *err);

#endif
