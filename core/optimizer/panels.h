/* X beta and X'v, for engines that need them thousands of times.
 *
 * Covariates repeat: 3,000 flats have 130 areas. A panel is a run of a parameter's terms whose
 * rows of X = BZ fall into few patterns. Its effect is computed once for each pattern, and v is
 * summed by pattern before it meets X, so a row costs one addition whatever the terms are. A term
 * that would gain nothing is a panel by itself, which works on the rows of its basis.
 *
 * Between the stages of a product, each panel keeps numbers in its own part of a `room`. */
#ifndef LSS_CORE_PANELS_H
#define LSS_CORE_PANELS_H

#include "core/rowpass/block.h"

/** Rows take turns among this many sums for each pattern, because additions to one sum wait for
 *  each other. */
enum { LSS_LANES = 4 };

static inline double lss_lanes_total(const double *cells, size_t pattern)
{
    const double *own = cells + LSS_LANES * pattern;
    return (own[0] + own[1]) + (own[2] + own[3]);
}

typedef struct lss_panel {
    const lss_block *blocks; /**< Of all rows. */
    lss_range terms, coefficients;
    size_t first_cell; /**< Of its part of a room. */
    size_t n_patterns; /**< 0 for a term by itself, which has none of what follows. */
    uint16_t *cells;   /**< Of row i: LSS_LANES times its pattern, plus i % LSS_LANES. */
    size_t width;      /**< Its coefficients, rounded up to whole quads. */
    double *patterns;  /**< Their rows of X, one after another. */
} lss_panel;

/** They do not change, so threads share them. */
typedef struct lss_panels {
    const lss_block *blocks;
    size_t count;
    lss_panel *items;        /**< In the order of the terms. */
    lss_range *of_parameter; /**< Among the items. */
    size_t room;             /**< The numbers in a room. */
} lss_panels;

/** The blocks, which hold the frame's rows, are borrowed. Cost: a few passes over the rows for each
 * term that repeats. */
lss_status lss_panels_init(lss_panels *panels, const lss_frame *frame, const lss_block *blocks,
                           lss_arena *arena, lss_error *err);

/** X beta: first take the coefficients (those of the whole design), and then add their effect to
 *  the predictor of each block of rows. */
void lss_panel_take(const lss_panel *panel, const double *beta, double *room);
void lss_panel_add_effect(const lss_panel *panel, const double *room, size_t block, double *eta);

/** X'v, where v = weights x scores: add each block's scores to a room of zeros, for all panels of
 * a parameter, and then collect each panel. That sets its part of `product`, which has an entry
 * per coefficient of the design, and restores the zeros. `weights` are those of all rows, or NULL
 * for 1. */
void lss_panels_add_transposed(const lss_panels *panels, size_t parameter, size_t block,
                               const double *weights, const double *scores, double *room);
void lss_panel_collect(const lss_panel *panel, double *room, double *product);

/** The panel that has a term of the design. */
const lss_panel *lss_panels_find(const lss_panels *panels, const lss_term *term);

#endif
