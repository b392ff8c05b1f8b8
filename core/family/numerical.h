/* What can be had from a log density alone, by quadrature or summation outward from its peak. A
 * second peak is found only if the density between the two stays above about 1e-11 of the first. */
#ifndef LSS_CORE_NUMERICAL_H
#define LSS_CORE_NUMERICAL_H

#include "core/family/law.h"

/** For a y in the support and below its upper end. Cost: about 200 densities. */
lss_tails lss_numerical_tails(lss_law *law, double y);

/** The least y whose lss_law_tails reach `target`. Cost: about 10 of those. */
double lss_numerical_quantile(lss_law *law, lss_tails target);

typedef struct lss_statistic {
    double (*function)(const void *context, double y);
    const void *context;
} lss_statistic;

/** The part of the statistic's mean that comes from low < Y <= high, divided by exp(log_divisor).
 *  Infinite or NaN if it diverges. Cost: about 400 densities. */
double lss_numerical_mean(lss_law *law, lss_statistic statistic, double low, double high,
                          double log_divisor);

/** A value near the peak of the density, or NaN if the density was 0 wherever it was tried. */
double lss_numerical_mode(lss_law *law);

#endif
