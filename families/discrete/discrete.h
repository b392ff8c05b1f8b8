/* The families of counts, and what their files share. */
#ifndef LSS_FAMILIES_DISCRETE_H
#define LSS_FAMILIES_DISCRETE_H

#include "families/continuous/continuous.h"

extern const lss_family lss_family_po, lss_family_bi;

/** Three fields of a family's table. */
#define LSS_COUNTS .lower = 0, .upper = INFINITY, .flags = LSS_DISCRETE
#define LSS_SUCCESSES .lower = 0, .upper = INFINITY, .flags = LSS_DISCRETE | LSS_TRIALS

/** log(y!) for a whole number. */
double lss_log_factorial(double y);

/** Poisson log probabilities, accurate for any count. */
void lss_poisson_log_density(size_t count, const double *y, const double *mu, double *out);

/** The weighted mean of the response, kept above 0 so that a fit can start. */
double lss_start_mean(const lss_rows *rows, const double *weights);

/** The weighted share of successes among the trials, kept inside (0, 1). */
double lss_start_share(const lss_rows *rows, const double *weights);

#endif
