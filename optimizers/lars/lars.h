/* Least angle regression on stored columns, for lasso-type penalties with many columns. */
#ifndef LSS_OPTIMIZERS_LARS_H
#define LSS_OPTIMIZERS_LARS_H

#include "core/optimizer/optimizer.h"
#include "optimizers/columnwise/step.h"

extern const lss_optimizer lss_lars_optimizer;

/** Follows the path to the minimum. Cost: one Cholesky factorisation, and O(size^2) per knot. */
lss_separable_method lss_lars_follow;

/** The optimizer's next_knot. The path is piecewise linear if the log-likelihood is quadratic and
 *  the penalties are the lasso on contrasts. */
lss_status lss_lars_next_knot(void *state, const lss_fit *fit, const bool *falling, double *factor,
                              lss_error *err);

#endif
