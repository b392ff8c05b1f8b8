/* One run of boosting, a step at a time.
 *
 * A predictor's gradient u is divided by its mean information w, so v = u / w is in the predictor's
 * own unit. Every learner fits its v, and the one with the largest w x (fall in the sum of squares)
 * is chosen. That is a score statistic, so it is free of units and comparable across parameters.
 * The chosen learner moves `step` times as far as would be best along its fit, and the intercepts
 * move with it. A move that lowers the likelihood is halved. */
#ifndef LSS_BOOST_BOOSTER_H
#define LSS_BOOST_BOOSTER_H

#include "optimizers/boost/learners.h"
#include "optimizers/boost/plan.h"

typedef struct lss_update {
    const lss_learner *learner;
    size_t step; /**< Counted from 1. */
    double gain; /**< In the log-likelihood. */
} lss_update;

/** Zero it first, and free it whatever happens. It must not be moved. */
typedef struct lss_booster {
    lss_arena arena;
    const lss_boost_plan *plan;
    const lss_problem *problem;
    lss_fit fit; /**< The current one; `iterations` counts the steps. */
    lss_learners learners;
    lss_track track;
    size_t n_updates;
    lss_update *updates;
    bool stalled; /**< No move raised the likelihood, so further steps change nothing. */

    double *before, *amplitudes, *intercepts, *centred;
    double *change, *lifts; /**< The last shift of the coefficients, and of the intercepts. */
    double informed_loglik; /**< At the last renewal of the information. */
    size_t informed_age;
} lss_booster;

/** `start` is a fit that has been started on the problem, or NULL to have that done. Memory: a
 *  predictor per row and parameter, and count^2 per piece. */
lss_status lss_booster_init(lss_booster *booster, const lss_boost_plan *plan,
                            const lss_problem *problem, const lss_fit *start, lss_error *err);
void lss_booster_free(lss_booster *booster);

/** Updates the best learner, or in a cyclic run the best of each parameter in turn. */
lss_status lss_booster_step(lss_booster *booster, lss_error *err);

/** The amplitudes of the current fit; valid until the next step. */
const double *lss_booster_amplitudes(lss_booster *booster);

#endif
