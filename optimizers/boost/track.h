/* Rows that follow a run. Their bases are evaluated once and their predictors are kept, so a step
 * costs one term's effect, the family, and X'u. */
#ifndef LSS_BOOST_TRACK_H
#define LSS_BOOST_TRACK_H

#include "core/optimizer/bases.h"

/** Weighted sums over the rows. */
typedef struct lss_totals {
    double loglik;       /**< Not finite if a row is impossible. */
    double pearson;      /**< As in lss_sums; only after `informing`, and where it is needed. */
    double *gradient;    /**< X'u. */
    double *information; /**< Of each predictor; as of the last `informing`. */
} lss_totals;

typedef struct lss_track {
    const lss_bases *bases;
    const double *weights;
    int threads;
    double total_weight;
    double *eta;     /**< Block after block, and within a block parameter after parameter. */
    double *effects; /**< A room, for the panel that shifts. */
    size_t n_chunks;
    struct lss_track_chunk *chunks;
    lss_totals totals;
} lss_track;

/** Set the first three members before. The predictors start at these amplitudes. */
lss_status lss_track_init(lss_track *track, const double *amplitudes, lss_arena *arena,
                          lss_error *err);

/** A change of the intercepts and of one other term. */
typedef struct lss_shift {
    const lss_term *term;     /**< Or NULL. */
    const double *intercepts; /**< Per parameter. */
    const double *beta;       /**< Of the whole design, and 0 outside that term. */
} lss_shift;

/** Applies a change, which may be NULL, and renews the totals, which have the same bits on any
 * number of threads. */
void lss_track_move(lss_track *track, const lss_shift *shift, bool informing);

#endif
