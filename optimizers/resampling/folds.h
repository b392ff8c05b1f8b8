/* Dealing units to folds. The folds' sizes differ by at most one copy, in all and in each stratum.
 */
#ifndef LSS_OPTIMIZERS_FOLDS_H
#define LSS_OPTIMIZERS_FOLDS_H

#include "optimizers/resampling/units.h"

typedef struct lss_folds {
    const lss_units *units; /**< Borrowed. */
    size_t *first_copy;     /**< Per unit. */
    uint16_t *of_copy;
} lss_folds;

/** Fails if there are fewer copies than folds. Cost: O(copies). */
lss_status lss_folds_deal(lss_folds *folds, const lss_units *units, size_t n_folds, uint64_t seed,
                          lss_arena *arena, lss_error *err);

/** The share of a row's weight that lies in a fold. */
double lss_folds_share(const lss_folds *folds, size_t row, size_t fold);

#endif
