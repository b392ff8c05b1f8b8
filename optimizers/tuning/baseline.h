/* A fit as the offset of further regressions, with the design stored by column. */
#ifndef LSS_OPTIMIZERS_BASELINE_H
#define LSS_OPTIMIZERS_BASELINE_H

#include "core/family/likelihood.h"
#include "core/optimizer/fit.h"
#include "optimizers/columnwise/columns.h"

typedef struct lss_baseline {
    lss_arena arena;
    const lss_problem *problem;
    lss_matrix matrix;
    lss_likelihood rows;
    double *eta;            /**< The rows of each parameter in turn. */
    double *score, *weight; /**< Per row, times its frequency weight: from the last evaluation. */
} lss_baseline;

/** Free the arena whatever the result. */
lss_status lss_baseline_init(lss_baseline *baseline, const lss_problem *problem, const lss_fit *fit,
                             lss_error *err);

/** Sets the score and weight of parameter k, with `step` times `x` added to its predictor; x may be
 *  NULL. Returns whether every row is possible there. */
bool lss_baseline_evaluate(lss_baseline *baseline, size_t k, double step, const double *x);

/** Takes from x its mean under `weight`, if parameter k has an intercept to absorb it. */
void lss_baseline_centre(const lss_baseline *baseline, size_t k, const double *weight, double *x);

#endif
