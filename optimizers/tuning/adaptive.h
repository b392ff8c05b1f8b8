/* Adaptive weights: one over the size of each contrast or group in a pilot estimate. Every pilot
 * starts from the fit without lasso-type terms, and writes a value for each coefficient. */
#ifndef LSS_OPTIMIZERS_ADAPTIVE_H
#define LSS_OPTIMIZERS_ADAPTIVE_H

#include "optimizers/tuning/engine.h"

/** The slight ridge has the weight of this many rows, so it does not depend on any unit. */
#define LSS_RIDGE_ROWS 0.05

static inline lss_adaptive lss_adaptive_of(const lss_term *term)
{
    return lss_penalty_has_lambda(&term->penalty) ? term->penalty.adaptive : LSS_ADAPTIVE_NONE;
}

/** Sets the engine's factors. */
lss_status lss_engine_adapt(lss_engine *engine, lss_error *err);

/** Maximum likelihood, or with a warning the slight ridge. The engine's fit is left as it was. */
lss_status lss_pilot_by_likelihood(lss_engine *engine, double *pilot, lss_error *err);

/** The slight ridge for more coefficients than rows: one IWLS step of the lasso-type terms, solved
 *  by conjugate gradients. Memory: the columns. */
lss_status lss_pilot_by_wide_ridge(const lss_problem *problem, const lss_fit *without,
                                   double *pilot, lss_error *err);

/** The componentwise regressions of Zhang, Zhang and Chai, for the terms with adaptive=cr or pcr:
 *  each column on its own, with the fit as an offset. Writes a pilot for each kappa. */
lss_status lss_pilot_by_components(const lss_problem *problem, const lss_fit *without,
                                   double *const *pilots, lss_error *err);

#endif
