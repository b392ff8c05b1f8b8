/* The basis of Demmler and Reinsch: directions T in which a Gram matrix G and a penalty S are both
 * diagonal, T'GT = I and T'ST = diag(s). Penalised least squares keeps the share
 * e = 1 / (1 + lambda s) of the fit in each direction. */
#ifndef LSS_BOOST_SPECTRUM_H
#define LSS_BOOST_SPECTRUM_H

#include "core/base/arena.h"

typedef struct lss_directions {
    size_t count;      /**< Directions without data are left out. */
    double *columns;   /**< T. */
    double *roughness; /**< s, in rising order. */
    size_t n_free;     /**< How many have s = 0. */
} lss_directions;

/** G and S, both size x size. */
typedef struct lss_pencil {
    size_t size;
    double *gram, *penalty;
    double *squares; /**< G's diagonal before centring, which sets its rounding error. */
} lss_pencil;

/** Cost: two eigendecompositions. */
lss_status lss_directions_init(lss_directions *directions, const lss_pencil *pencil,
                               lss_arena *arena, lss_error *err);

/** The lambda at which the directions have these degrees of freedom: the sum of e, or if `of_gain`
 *  the sum of 2e - e^2. The latter is the sum of squares that a fit takes from noise of variance 1.
 *  Learners that agree in it are equally attracted by noise. */
double lss_lambda_for_df(size_t count, const double *roughness, double df, bool of_gain);

#endif
