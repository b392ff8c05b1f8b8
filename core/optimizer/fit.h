/* The state of a fit: coefficients, lambdas, and how good they are. */
#ifndef LSS_CORE_FIT_H
#define LSS_CORE_FIT_H

#include "core/optimizer/problem.h"
#include "core/solver/applied.h"

typedef struct lss_fit {
    double *beta;
    bool *aliased;          /**< Per coefficient: held at 0. */
    double *smoothing;      /**< The lambda of each quadratic penalty; NAN until it is chosen. */
    lss_applied *penalties; /**< One per term, even if it is empty. */

    /* An optimizer sets these. */
    double *gradient; /**< Of the log-likelihood in beta, without penalties. */
    double loglik;
    double pearson; /**< As in lss_sums; only if lss_problem_needs_dispersion. */
    double df, *term_df;
    bool converged;
    size_t iterations; /**< Added up over calls. */
} lss_fit;

/** All coefficients 0, and the lambdas that the terms fix; the other lasso-type lambdas are 0. */
lss_status lss_fit_init(lss_fit *fit, const lss_problem *problem, lss_arena *arena, lss_error *err);

/** Copies the values. The penalties' factors are shared, not copied. */
void lss_fit_copy(lss_fit *to, const lss_fit *from, const lss_design *design);

/** Finds the aliased coefficients, warns of them, and sets beta to the fit with intercepts alone.
 *  Cost: one row pass over the terms without a lasso-type penalty. */
lss_status lss_fit_start(lss_fit *fit, const lss_problem *problem, lss_error *err);

/** Sets term_df and df to the numbers of free coefficients. `complete` is false if the problem asks
 * for a trace, or a term needs one, so that these are upper bounds. */
lss_status lss_fit_count_df(lss_fit *fit, const lss_problem *problem, bool *complete,
                            lss_error *err);

/** Whether the bridge and L0 may jump away from 0. Half of a jump is no step downhill. */
void lss_fit_allow_jumps(lss_fit *fit, const lss_design *design, bool allowed);
bool lss_fit_may_jump(const lss_fit *fit, const lss_design *design);

/** The sum of the lasso-type penalties of these terms at `beta`. */
double lss_fit_lasso_penalty(const lss_fit *fit, const lss_problem *problem, lss_range terms,
                             const double *beta);

/** y += scale S x, for S the sum of lambda times each quadratic penalty of these terms. */
void lss_fit_multiply_smoothing(const lss_fit *fit, const lss_design *design, lss_range terms,
                                double scale, const double *x, double *y);

/** a = Z beta, with 1 for an offset. */
void lss_amplitudes_of(const lss_design *design, const double *beta, double *amplitudes);

/** Moves the level of each term that has a `centre` into its intercept: the form a model keeps. */
void lss_amplitudes_centre(const lss_design *design, double *amplitudes);

/** Z's: a gradient in the amplitudes as one in the coefficients. */
void lss_gradient_of(const lss_design *design, const double *score, double *gradient);

#endif
