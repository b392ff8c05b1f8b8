/* The series in the Tweedie density. Given y > 0, let m be the number of jumps at which the terms
 * peak, and alpha the shape of a jump. With S for Stirling's error, term j is exp(T_j), where
 *
 *     T_j = -(1 + alpha) (j log(j / m) - j + m) - S(j) - S(j alpha). */
#ifndef LSS_FAMILIES_TWEEDIE_SERIES_H
#define LSS_FAMILIES_TWEEDIE_SERIES_H

#include "families/continuous/definition.h"

enum { LSS_TWEEDIE_CACHED = 64 };

/** The parts of the first terms that depend on alpha alone. Start from zeros. */
typedef struct lss_tweedie_cache {
    double alpha;
    uint64_t known; /**< A bit for each entry. */
    lss_taylor stirling[LSS_TWEEDIE_CACHED];
} lss_tweedie_cache;

/** The log of the series, as a jet in (log m, alpha). It takes a few dozen terms at most. */
lss_jet lss_tweedie_series(double m, double alpha, lss_tweedie_cache *cache);

/** The log probability that a Poisson(lambda) number of jumps is positive and has a sum below y,
 *  or above y if `upper` is set. That should be the side of y away from the mean. */
double lss_tweedie_tail(double m, double alpha, double lambda, double y_over_scale, bool upper);

#endif
