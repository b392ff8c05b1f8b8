/* The penalised normal equations H + S, with S the sum of lambda times each quadratic penalty.
 *
 * The sparse terms are eliminated first, which leaves the small dense matrix M = A - C'D^-1 C
 * (with the penalties in A and D). Lasso-type terms are always dense, so their solver sees only M.
 * V is the inverse of the whole system within the directions that those terms leave free. */
#ifndef LSS_CORE_SYSTEM_H
#define LSS_CORE_SYSTEM_H

#include "core/rowpass/pass.h"
#include "core/solver/solver.h"
#include "core/system/hessian.h"
#include "core/system/ldl.h"

typedef struct lss_system {
    lss_gram gram; /**< For the row pass to fill. */
    lss_hessian hessian;
    lss_range quadratics;
    double *ridge;    /**< By place: what keeps the system positive definite. */
    double *reduced;  /**< M. */
    double *loadings; /**< U = D^-1 C, row after row. */
    lss_ldl *ldl;     /**< D, or NULL. */
    bool fresh;       /**< M has changed since the solver saw it. */
    size_t n_penalties;
    lss_applied *penalties; /**< The lasso-type terms, with places for coefficients. */
    size_t *penalty_terms;
    lss_solver *solver;
    lss_structure structure;
    double *bent;          /**< M plus the curvature of the lasso-type penalties. */
    double *factor;        /**< Cholesky's factor of that, within the structure. */
    double *small_inverse; /**< The inverse of that. */
    double *inverse;       /**< The dense part of V. */
    double *work[3];       /**< By place. */
} lss_system;

/** Zero the system first, and free it whatever the result. */
lss_status lss_system_init(lss_system *system, const lss_design *design, const lss_frame *frame,
                           lss_range parameters, lss_weighting weighting, int threads,
                           lss_arena *arena, lss_error *err);
/** The same for a system that a row pass is to fill. */
lss_status lss_system_init_for(lss_system *system, const lss_pass *pass, lss_range parameters,
                               lss_weighting weighting, lss_arena *arena, lss_error *err);
void lss_system_free(lss_system *system);

/** Forms M from the assembled Hessian, with `damping` times its diagonal added (Marquardt).
 *  `positive` is false if the sparse part is not positive definite. */
lss_status lss_system_reduce(lss_system *system, const double *smoothing, double damping,
                             bool *positive, lss_error *err);

/** Reduces and factors the system without lasso-type penalties. Where the likelihood is not concave
 *  it is `mended` first: negative eigenvalues of M change sign, so that a step leaves a saddle
 *  downhill, and an indefinite sparse part is damped. */
lss_status lss_system_prepare(lss_system *system, const double *smoothing, bool *mended,
                              lss_error *err);

/** The same, but curvature across the zeros and ties of `beta` says nothing about a minimum that
 *  keeps them. If only that is negative it is raised, which leaves Newton's step within them as it
 *  is, and does not count as mending. */
lss_status lss_system_prepare_within(lss_system *system, const double *smoothing,
                                     const lss_applied *penalties, const double *beta, bool *mended,
                                     lss_error *err);

/** Whether the observed information in a parameter is so many times the expected, in `own`, that it
 *  must come from a kink of the density. */
bool lss_system_sees_kink(const lss_system *joint, const lss_system *own);

/** Corrects a prepared M without sparse terms so that it agrees with what a step did to the
 *  penalised gradient, which `fell` by this much (the BFGS update). Returns
 *  whether the system is still prepared. */
bool lss_system_learn(lss_system *system, const double *step, const double *fell);

/** How lasso-type penalties are treated: exactly (c = 0), or by LQA with this constant. */
typedef struct lss_treatment {
    const lss_applied *penalties; /**< One per term of the design. */
    double c;
} lss_treatment;

/** Minimises the quadratic model about `beta` plus the lasso-type penalties. `gradient` is that of
 *  the log-likelihood less the quadratic penalties. The system must be prepared. */
lss_status lss_system_minimise(lss_system *system, lss_treatment treatment, const double *beta,
                               const double *gradient, double *minimum, bool *optimal,
                               lss_error *err);

/** Factors M within the zeros and ties of `beta`, or with the LQA matrices if c > 0, or with no
 *  lasso-type penalties if they are NULL. Returns whether it is positive definite. The functions
 *  below need this to have succeeded. */
bool lss_system_factor(lss_system *system, lss_treatment treatment, const double *beta);

/** The first half of that: finds the structure and `bent`. */
void lss_system_bend(lss_system *system, lss_treatment treatment, const double *beta);

/** x = V b; they may be the same vector. */
void lss_system_solve(const lss_system *system, const double *b, double *x);

double lss_system_log_determinant(const lss_system *system);

/** Computes the dense part of V, and the inverse of D on its pattern. */
lss_status lss_system_invert(lss_system *system, lss_error *err);

/** After lss_system_invert: the dense part of row s of V, -U_s V, for a sparse place s counted
 *  from the first; and with that, its entry in a sparse place that shares a cell or a penalty. */
void lss_system_sparse_row(const lss_system *system, size_t s, double *row);
double lss_system_sparse_entry(const lss_system *system, size_t s, const double *row, size_t t);

/** After lss_system_invert: each term's share of the trace of V H, by its number in the design. */
void lss_system_df(const lss_system *system, const double *smoothing, double *term_df);

#endif
