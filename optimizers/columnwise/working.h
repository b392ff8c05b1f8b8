/* The working set: the units that may be non-zero, and a quadratic model in their coefficients.
 *
 * Only this part of X'WX is ever formed. It is kept from step to step and from lambda to lambda,
 * although W drifts: the gradient is always exact, so that costs steps and not accuracy. */
#ifndef LSS_OPTIMIZERS_WORKING_H
#define LSS_OPTIMIZERS_WORKING_H

#include "core/optimizer/fit.h"
#include "optimizers/columnwise/columns.h"
#include "optimizers/columnwise/units.h"

/** Each coefficient of the set has a slot, in the order in which its unit joined. */
typedef struct lss_working_set {
    const lss_design *design;
    const lss_matrix *matrix;
    lss_units units;

    size_t n_members, size;
    size_t *members;     /**< Units. */
    bool *is_member;     /**< Per unit. */
    size_t *coefficient; /**< In each slot. */
    size_t *slot;        /**< Of each coefficient, or SIZE_MAX. */

    size_t capacity, n_crossed; /**< `gram` is complete for the first n_crossed slots. */
    double *gram;               /**< X'WX within each parameter; leading dimension `capacity`. */
    double *gram_weights;       /**< That W. */
    double *hessian;            /**< The model's: size x size. */
    double *scratch;
} lss_working_set;

/** Zero the set first, and free it whatever the result. */
lss_status lss_working_init(lss_working_set *set, const lss_design *design,
                            const lss_matrix *matrix, lss_arena *arena, lss_error *err);
void lss_working_free(lss_working_set *set);

static inline lss_selection lss_working_columns(const lss_working_set *set)
{
    return (lss_selection){set->size, set->coefficient};
}

void lss_working_add(lss_working_set *set, size_t unit);

/** Removes the members whose `is_member` has been cleared. Cost: O(size^2). */
void lss_working_compact(lss_working_set *set);

/** The share by which these weights differ from the Gram matrix's, apart from a factor for each
 *  parameter. */
double lss_working_drift(const lss_working_set *set, const double *weights);

/** Has the Gram matrix formed anew, with these weights, when it is next needed. */
void lss_working_reweigh(lss_working_set *set, const double *weights);

/** Completes the Gram matrix, and sets the Hessian to it, scaled to the total of these weights,
 * plus the quadratic penalties. Cost: O(rows x size) for each new slot, and O(size^2). */
lss_status lss_working_model(lss_working_set *set, const lss_fit *fit, const double *weights,
                             lss_error *err);

/** The BFGS update, from a step and the fall in the gradient that it caused. It supplies what the
 *  Gram matrix lacks: the drift, and the curvature across parameters. Overwrites `fall`. */
void lss_working_learn(lss_working_set *set, const double *step, double *fall, double *scratch);

#endif
