/* B'v, summed in lanes.
 *
 * Adding rows straight to B'v is slow when neighbouring rows touch the same or overlapping columns,
 * as in sorted data: each addition waits for the last. So every column has four lanes, which take
 * the rows in turn. A quad's four values go side by side into a lane of its first column. */
#ifndef LSS_BOOST_LANES_H
#define LSS_BOOST_LANES_H

#include "core/rowpass/block.h"

typedef struct lss_lanes {
    double *singles, *quads; /**< 4 and 16 numbers per amplitude of the design. */
} lss_lanes;

/** Empty lanes. A failure shows in the arena. */
lss_lanes lss_lanes_make(const lss_design *design, lss_arena *arena);

/** As lss_block_add_transposed, but only dense columns reach `sums` at once. */
void lss_lanes_add(const lss_lanes *lanes, const lss_block *block, size_t term, const double *v,
                   double *sums);

/** Moves the rest to `sums`, and leaves the lanes empty. */
void lss_lanes_collect(const lss_lanes *lanes, const lss_design *design, double *sums);

#endif
