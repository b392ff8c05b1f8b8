/* One block of rows of the design matrix, which is never formed whole. */
#ifndef LSS_CORE_BLOCK_H
#define LSS_CORE_BLOCK_H

#include "core/design/design.h"

/** One thread's workspace. The strips of a parameter's terms lie one after another. */
typedef struct lss_block {
    const lss_design *design;
    size_t count;      /**< Rows now held. */
    lss_basis *bases;  /**< One per term. */
    lss_basis *strips; /**< One per parameter: the strips of all its terms. */
} lss_block;

/** The number of rows in the block that starts at row `first`. */
static inline size_t lss_block_rows(size_t n_rows, size_t first)
{
    return n_rows - first < LSS_BLOCK ? n_rows - first : LSS_BLOCK;
}

/** The number of strips of each kind in these terms together. */
lss_basis_shape lss_terms_shape(const lss_design *design, lss_range terms);

/** For blocks of up to `capacity` rows, at most LSS_BLOCK. */
lss_status lss_block_init(lss_block *block, const lss_design *design, size_t capacity,
                          lss_arena *arena, lss_error *err);

/** Evaluates the bases of these terms on `count` rows from `first`. */
void lss_block_evaluate(lss_block *block, lss_range terms, const lss_values *values, size_t first,
                        size_t count);

/** Adds one term's effect B a to `eta`. `amplitudes` are those of the whole design. */
void lss_block_add_effect(const lss_block *block, size_t term, const double *amplitudes,
                          double *eta);

/** Sets `eta` to the sum of a parameter's effects. */
void lss_block_predictor(const lss_block *block, size_t parameter, const double *amplitudes,
                         double *eta);

/** Adds B'v to the term's part of `sums`, which has an entry per amplitude of the design. */
void lss_block_add_transposed(const lss_block *block, size_t term, const double *v, double *sums);

/** Lists one row of a term's basis, with columns counted over the whole design. Returns the number
 *  of entries, which is n_dense + n_singles + 4 n_quads. */
size_t lss_block_row(const lss_block *block, size_t term, size_t row, size_t *columns,
                     double *values);

#endif
