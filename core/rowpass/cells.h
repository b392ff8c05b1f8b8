/* The cells of a sparse symmetric matrix, numbered as they are first seen. */
#ifndef LSS_CORE_CELLS_H
#define LSS_CORE_CELLS_H

#include "core/numeric/sparse.h"

/** Zeroed, it is empty. */
typedef struct lss_cells {
    lss_sparse list; /**< The row and column of each cell. */
    size_t capacity;
    uint32_t *table; /**< A hash table of cell numbers plus 1. */
} lss_cells;

/** Adds a cell unless it is there. A failure shows in the arena. */
void lss_cells_insert(lss_cells *cells, lss_arena *arena, uint32_t row, uint32_t column);

/** The number of a cell that was inserted. Cost: O(1). */
size_t lss_cells_find(const lss_cells *cells, uint32_t row, uint32_t column);

#endif
