/* X'WX from the patterns of a parameter's panels, for a Gibbs step, which needs it afresh each
 * time.
 *
 * The rows of one panel are summed by the patterns of another, so a row costs one pass over the
 * narrower of each pair. The rest is products of small matrices. */
#ifndef LSS_OPTIMIZERS_CROSS_H
#define LSS_OPTIMIZERS_CROSS_H

#include "core/optimizer/bases.h"

typedef struct lss_cross {
    const lss_bases *bases;
    lss_range panels, coefficients;
    double *table; /**< A row of sums for each pattern. NULL if some term has no patterns. */
    double *room;
    struct lss_sorted_rows *sorted; /**< By the patterns of each panel. */
} lss_cross;

/** A failure shows in the arena. */
lss_cross lss_cross_make(const lss_bases *bases, size_t parameter, lss_arena *arena);

/** Fills a square over the parameter's coefficients. W is `weights` times the frequency weights. */
void lss_cross_multiply(const lss_cross *cross, const double *weights, double *square);

#endif
