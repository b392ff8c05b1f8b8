/* Small factors, taken several at a time.
 *
 * A row costs a step for each factor, and a step for each pair of them in the cross-products. So
 * the row pass reads factors of 2, 3 and 5 levels as one of 30, their combination. The true basis
 * is the bundled one times a matrix M of zeros and ones, so the pass takes amplitudes M a, and its
 * sums v and G stand for M'v and M'GM. */
#ifndef LSS_CORE_BUNDLES_H
#define LSS_CORE_BUNDLES_H

#include "core/design/design.h"

typedef struct lss_bundles {
    lss_design design; /**< Its terms can be evaluated, but have no coefficients. */
    lss_sparse map;    /**< M: its amplitudes x the true ones, a parameter after the other. */
} lss_bundles;

/** For a frame of so many rows. NULL if there is nothing to gain, or if the arena has failed. */
const lss_bundles *lss_bundles_make(const lss_design *design, size_t n_rows, lss_arena *arena);

/** False if the frame has a level that the model has not seen. Cost: O(rows x factors). */
bool lss_bundles_cover(const lss_bundles *bundles, const lss_frame *frame);

#endif
