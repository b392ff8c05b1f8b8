/* The runs of coefficients that are updated together. A lasso-type term whose penalty ties nothing
 * together has a piece for each column and each group. Any other term is one piece, and intercepts
 * and offsets have none. */
#ifndef LSS_BOOST_PIECES_H
#define LSS_BOOST_PIECES_H

#include "core/design/design.h"

typedef struct lss_piece {
    size_t term;
    size_t first, count;    /**< Among the term's coefficients. */
    const lss_group *group; /**< Its group, or NULL. */
    bool is_fused;          /**< Its penalty has differences. */
    /** A sparse term whose levels have nothing to do with each other, so that all its matrices
     *  are diagonal. */
    bool is_diagonal;
    lss_range basis; /**< The columns of the term's basis that it moves. */
    double *map;     /**< Those rows of Z, basis x count; NULL if it is diagonal. */
} lss_piece;

/** In the order of the terms. */
typedef struct lss_pieces {
    size_t count;
    lss_piece *items;
} lss_pieces;

/** Refuses, by name, a term that cannot be boosted. */
lss_status lss_pieces_init(lss_pieces *pieces, const lss_design *design, lss_arena *arena,
                           lss_error *err);

#endif
