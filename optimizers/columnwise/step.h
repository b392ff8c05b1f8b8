/* One step: the minimum of the working set's quadratic model plus its lasso-type penalties. */
#ifndef LSS_OPTIMIZERS_STEP_H
#define LSS_OPTIMIZERS_STEP_H

#include "core/solver/outer.h"
#include "optimizers/columnwise/working.h"

/** The problem where every coefficient has a penalty of its own, or none. Vectors go by slot. */
typedef struct lss_separable {
    size_t size;
    const double *hessian;
    const lss_applied **applied; /**< Its term's. */
    double *lambda;              /**< Its own; 0 if it is free. */
    double *beta;                /**< Starts at the model's origin, and is to be moved. */
    double *pull;                /**< Minus the model's gradient at beta; to be kept so. */
    double negligible;           /**< A step whose d'Hd is below this does not matter. */
} lss_separable;

static inline lss_majoriser lss_separable_majoriser(const lss_separable *problem, size_t s)
{
    return lss_outer_majoriser(problem->applied[s], problem->lambda[s], fabs(problem->beta[s]));
}

/** Moves beta downhill. Unless it sets `solved`, the active-set method goes on from there. A
 *  failure to allocate shows in the arena, which lasts for the step. */
typedef void lss_separable_method(lss_separable *problem, lss_arena *arena, bool *solved);

/** Moves `beta`, by slot, from the origin to the minimum. `pull` is minus the model's gradient at
 *  the origin, and is overwritten. Groups, fused terms, orders, the bridge and L0 are left to the
 *  active-set method of core/solver. */
lss_status lss_working_step(const lss_working_set *set, const lss_fit *fit,
                            lss_separable_method *method, double negligible, double *beta,
                            double *pull, bool *optimal, lss_error *err);

#endif
