/* The symmetric distributions that the Box-Cox families truncate. They have at most one shape. */
#ifndef LSS_FAMILIES_SYMMETRIC_H
#define LSS_FAMILIES_SYMMETRIC_H

#include "families/continuous/location_scale.h"

/** Probabilities below this do not change a log density. */
#define LSS_NEGLIGIBLE 1e-16

/** Their log densities take this many points at once: two for each row of a block. */
enum { LSS_SYMMETRIC_BLOCK = 2 * LSS_BLOCK };

typedef struct lss_symmetric {
    const lss_standard *standard;
    /** P(Z > c) / (c f(c)) if *beyond is set, and otherwise P(0 < Z < c) / (c f(c)), whichever is
     *  the quicker, as a function of the shape. `size` is c f(c), which sets the accuracy. */
    lss_taylor (*area)(double shape, double c, double size, bool *beyond);
} lss_symmetric;

extern const lss_symmetric lss_symmetric_normal, lss_symmetric_t, lss_symmetric_power_exponential;

/** Student's log density at one point, as a jet in (z, df). */
lss_jet lss_t_log_density(double z, double df, lss_taylor log_peak);

/** A series of positive terms that depend on a shape, built from the ratios of its terms. */
typedef struct lss_series {
    lss_taylor sum;
    double term, log_first, log_second; /**< The last term, and the derivatives of its log. */
} lss_series;

static inline lss_series lss_series_from_one(void)
{
    return (lss_series){.sum = {1, 0, 0}, .term = 1};
}

/** Adds the next term, given its ratio to the last and the derivatives of that ratio's log. */
static inline void lss_series_extend(lss_series *s, double ratio, double first, double second)
{
    s->term *= ratio;
    s->log_first += first;
    s->log_second += second;
    s->sum.value += s->term;
    s->sum.first += s->term * s->log_first;
    s->sum.second += s->term * (s->log_first * s->log_first + s->log_second);
}

#endif
