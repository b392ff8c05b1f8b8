/* The weighted cross-products of each piece's columns X = BZ with themselves. Those between pieces
 * are never needed, so a term of many single columns costs O(rows x columns). */
#ifndef LSS_BOOST_PRODUCTS_H
#define LSS_BOOST_PRODUCTS_H

#include "optimizers/boost/pieces.h"
#include "optimizers/boost/track.h"

/** The part of a term's B'WB that its pieces need, and B'w. */
typedef struct lss_band {
    size_t width;
    double *values; /**< Entry (j, j + d) is values[j width + d]. */
    double *sums;
} lss_band;

/** For the `count` pieces of one term. */
lss_status lss_band_init(lss_band *band, const lss_track *track, size_t count,
                         const lss_piece *pieces, lss_arena *arena, lss_error *err);

/** Fills X'WX (count x count) and X'w, for a piece that is not diagonal. */
lss_status lss_band_extract(const lss_band *band, const lss_piece *piece, double *gram,
                            double *sums, lss_error *err);

#endif
