/* The guard against the collapse of the scale.
 *
 * A lambda on the mean holds it back in proportion to lambda sigma^2. If the mean can fit every
 * row, a smaller sigma lets more columns in, which makes sigma smaller still: the objective has no
 * minimum, and its sparse stationary points are often saddles that no descent would stay at. The
 * search then fixes lambda sigma^2 instead, and lets lambda follow the scale. Every point is still
 * a stationary point of the objective, for the lambda that it ends with. */
#ifndef LSS_OPTIMIZERS_SCALE_H
#define LSS_OPTIMIZERS_SCALE_H

#include "core/family/likelihood.h"
#include "core/optimizer/fit.h"

/** Whether parameter k has more than `share` coefficients for each row that has a weight. Those
 *  with a quadratic penalty do not count. */
bool lss_parameter_is_wide(const lss_problem *problem, size_t k, double share);

/** Whether a continuous response has a free scale, and nearly as many coefficients in its location
 *  as rows. */
bool lss_scale_can_collapse(const lss_problem *problem);

/** Whether the scale has a lasso-type term, with which it could also collapse in just a few rows,
 *  such as those of a level whose responses are all equal; and whether it has done so. */
bool lss_scale_is_penalised(const lss_design *design);
bool lss_scale_has_collapsed(const lss_design *design, const lss_fit *fit);

/** Whether a scale that can collapse has done so in all rows, from the intercept `first`. */
bool lss_scale_has_fallen(const lss_design *design, const lss_fit *fit, double first);

typedef struct lss_scale {
    const lss_problem *problem;
    lss_likelihood rows;
    double *intercepts;
    double *information; /**< Per parameter: of an average row, at the reference's intercepts. */
} lss_scale;

lss_status lss_scale_init(lss_scale *scale, const lss_problem *problem, const lss_fit *reference,
                          lss_arena *arena, lss_error *err);

/** How many times the reference's information about the location a row has under the fit's other
 *  intercepts. For a normal response it is the inverse ratio of the variances. Cost: O(rows). */
double lss_scale_precision(lss_scale *scale, const lss_fit *fit);

#endif
