/* Minimises a quadratic model of minus the log-likelihood plus lasso-type penalties,
 *
 *     (beta - origin)'H (beta - origin) / 2 - g'(beta - origin) + sum of lambda J(beta).
 *
 * It needs no rows. Coefficients outside every penalty are free. */
#ifndef LSS_CORE_SOLVER_H
#define LSS_CORE_SOLVER_H

#include "core/solver/applied.h"

typedef struct lss_quadratic_model {
    const double *hessian;  /**< H: size x size, both triangles, positive definite. */
    const double *gradient; /**< g. */
    const double *origin;
    bool same_hessian; /**< As in the last call, so that a factorisation may be kept. */
} lss_quadratic_model;

typedef struct lss_solver lss_solver;

/** The penalties cover disjoint coefficients. The array is borrowed, and its lambdas, alphas,
 *  factors and outer functions may change between calls. */
lss_status lss_solver_create(size_t size, size_t n_penalties, const lss_applied *penalties,
                             lss_solver **solver, lss_error *err);
void lss_solver_free(lss_solver *solver);

/** The exact minimum, starting from `origin`: zeros are 0, and ties are equal to the last bit. A
 *  concave penalty gets the local minimum that lies downhill. `optimal` tells whether the
 *  optimality conditions were verified. */
lss_status lss_solver_minimise(lss_solver *solver, const lss_quadratic_model *model, double *beta,
                               bool *optimal, lss_error *err);

/** The plain LQA solution of Oelker and Tutz, with |t| taken as sqrt(t^2 + c). */
lss_status lss_solver_minimise_lqa(lss_solver *solver, const lss_quadratic_model *model, double c,
                                   double *beta, bool *settled, lss_error *err);

/** The penalty that lss_solver_minimise_lqa minimises, in place of lss_applied_value. */
double lss_applied_smoothed_value(const lss_applied *applied, const double *beta, double c);

#endif
