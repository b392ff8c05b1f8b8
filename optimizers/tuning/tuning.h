/* Estimation from start to finish: adaptive weights, the search for the lasso-type lambdas, and the
 * fit at the best of them. */
#ifndef LSS_OPTIMIZERS_TUNING_H
#define LSS_OPTIMIZERS_TUNING_H

#include "core/optimizer/optimizer.h"

/** The options that the search reads, ended by NULL. */
extern const char *const lss_tuning_options[];

/** Makes `fit` in `arena`. `result`, which may be NULL, receives the path and the criterion. */
lss_status lss_estimate(const lss_problem *problem, const lss_optimizer *optimizer, lss_fit *fit,
                        lss_result *result, lss_arena *arena, lss_error *err);

#endif
