/* A lasso-type penalty at work: in its place among the coefficients, with its lambda. Every
 * `beta`, `gradient` and `matrix` here is of all the coefficients, not just the term's. */
#ifndef LSS_CORE_APPLIED_H
#define LSS_CORE_APPLIED_H

#include "core/term/penalty.h"

typedef struct lss_applied {
    const lss_penalty *penalty;
    size_t first, count; /**< The term's coefficients. */
    double lambda;       /**< 0 frees the term, and INFINITY removes it. */
    double alpha;
    double n; /**< The sample size, for SCAD and MCP. */
    /** Multiplies the weight of each contrast, then of each group; NULL for 1. A factor of 0 frees
     *  its contrast and INFINITY holds it at 0, whatever lambda is. */
    const double *factors;
    /** The mean diagonal entry of the term's Hessian, or 0 for n. It is the scale on which a ridge
     *  counts as removing the term, and on which the bridge and L0 jump away from 0. */
    double information;
    /** No such jumps are tried. For when the quadratic model has proved too poor for them.
     */
    bool no_jumps;
} lss_applied;

bool lss_applied_may_jump(const lss_applied *applied);

/** lambda J(beta); INFINITY where a constraint is broken. */
double lss_applied_value(const lss_applied *applied, const double *beta);

/** |t| for each contrast, then each group. */
void lss_applied_norms(const lss_applied *applied, const double *beta, double *norms);

/** Adds the LQA matrix at beta, with |t| taken as sqrt(t^2 + c). What is held at 0 gets a weight
 *  that dwarfs the information. Orders add nothing. */
void lss_applied_add_lqa(const lss_applied *applied, const double *beta, double c, double *matrix,
                         size_t stride);

/** The least lambda that removes the term, given the log-likelihood's gradient at the fit without
 *  it. For a penalty that never removes a term, a lambda that nearly does. */
lss_status lss_applied_lambda_max(const lss_applied *applied, const double *gradient,
                                  double *lambda, lss_error *err);

/** A straight piece of a path: at share s of it, the coefficients are beta + s motion, the gradient
 *  is gradient + s change, and lambda is 1 - s times itself if it is `falling`. */
typedef struct lss_segment {
    const double *beta, *motion, *gradient, *change;
    bool falling;
} lss_segment;

/** Where a term's structure first changes on a segment; a share of 1 if it does not. */
typedef struct lss_knot {
    double share;
    bool closes; /**< A contrast becomes 0; otherwise a tie breaks. */
} lss_knot;

/** These two are for the lasso on contrasts, with orders. Adds the penalty's gradient, from the
 *  contrasts that are not 0. */
void lss_applied_add_slopes(const lss_applied *applied, const double *beta, double *gradient);

/** Moves `knot` to the term's first, if that is earlier. The segment starts at a minimum, and stays
 *  within its structure. */
lss_status lss_applied_find_knot(const lss_applied *applied, const lss_segment *segment,
                                 lss_knot *knot, lss_error *err);

/** The directions in which beta can move while its zeros and ties stay: coefficient j is sign[j]
 *  times free value number cluster[j], or is held at 0 if that is LSS_ZERO. */
typedef struct lss_structure {
    size_t n_free;
    uint32_t *cluster;
    double *sign;
} lss_structure;

/** Fills the term's entries, numbering its clusters from structure->n_free, which it raises. Only
 *  contrasts and groups that are penalised or constrained can tie coefficients. */
void lss_applied_structure(const lss_applied *applied, const double *beta,
                           lss_structure *structure);

/** Adds the penalty's curvature within that structure, as far as it is positive: that of a group's
 *  norm, a ridge or an elastic net. The lasso on contrasts has none. */
void lss_applied_add_curvature(const lss_applied *applied, const double *beta, double *matrix,
                               size_t stride);

#endif
