/* Cross-products in the free coefficients: H = Z'B'WBZ, for the parameters of one lss_gram.
 *
 *         | A  C'|    A: the dense terms
 *     H = |      |    D: the sparse terms
 *         | C  D |
 *
 * Each coefficient has a place in it, the dense ones first. Vectors that functions take and give
 * have an entry for every coefficient of the design; those of other parameters are left alone. */
#ifndef LSS_CORE_HESSIAN_H
#define LSS_CORE_HESSIAN_H

#include "core/rowpass/gram.h"

typedef struct lss_hessian {
    const lss_design *design;
    const lss_gram *gram;
    lss_range terms, coefficients;
    size_t n_dense, n_sparse;
    size_t *place;       /**< Of each coefficient. */
    size_t *coefficient; /**< In each place. */
    double *dense;       /**< A. */
    double *coupling;    /**< C, row after row. */
    lss_sparse sparse;   /**< D, each pair once, with places counted from the first sparse one. */
    double *diagonal;    /**< By place. */
    const bool *aliased; /**< Per coefficient of the design: held at 0. Borrowed, or NULL. */
    struct lss_hessian_inside *inside;
} lss_hessian;

lss_status lss_hessian_init(lss_hessian *hessian, const lss_gram *gram, lss_arena *arena,
                            lss_error *err);

/** Takes the values of the last row pass. */
void lss_hessian_assemble(lss_hessian *hessian);

static inline bool lss_hessian_holds(const lss_hessian *hessian, size_t place)
{
    return hessian->aliased && hessian->aliased[hessian->coefficient[place]];
}

/** The lambda at which a quadratic penalty is about as strong as the data: the ratio of the two
 *  traces, over the coefficients that it touches. */
double lss_hessian_balance(const lss_hessian *hessian, const lss_term *term, size_t quadratic);

/** y += scale H x. */
void lss_hessian_multiply(const lss_hessian *hessian, double scale, const double *x, double *y);

/** Copies a vector into the order of places, and back. */
void lss_hessian_gather(const lss_hessian *hessian, const double *x, double *placed);
void lss_hessian_scatter(const lss_hessian *hessian, const double *placed, double *x);

#endif
