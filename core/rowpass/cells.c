#include "core/rowpass/cells.h"

/* The entry of the table that has this cell, or the empty one where it belongs. */
static uint32_t *probe(const lss_cells *cells, uint32_t row, uint32_t column)
{
    const uint64_t key = (uint64_t)row << 32 | column;
    for (size_t at = (key * 0x9e3779b97f4a7c15U) >> 32;; at++) {
        uint32_t *entry = &cells->table[at & (cells->capacity - 1)];
        if (*entry == 0)
            return entry;
        const lss_entry *cell = &cells->list.entries[*entry - 1];
        if (cell->row == row && cell->column == column)
            return entry;
    }
}

static void grow(lss_cells *cells, lss_arena *arena)
{
    const size_t capacity = cells->capacity ? 4 * cells->capacity : 256;
    uint32_t *table = LSS_NEW(arena, uint32_t, capacity);
    if (!table)
        return;
    cells->table = table;
    cells->capacity = capacity;
    for (size_t c = 0; c < cells->list.count; c++)
        *probe(cells, cells->list.entries[c].row, cells->list.entries[c].column) = (uint32_t)c + 1;
}

void lss_cells_insert(lss_cells *cells, lss_arena *arena, uint32_t row, uint32_t column)
{
    if (!arena->failed && 2 * cells->list.count >= cells->capacity)
        grow(cells, arena);
    if (arena->failed)
        return;
    uint32_t *entry = probe(cells, row, column);
    if (*entry == 0) {
        lss_sparse_add(&cells->list, arena, row, column, 1);
        *entry = (uint32_t)cells->list.count;
    }
}

size_t lss_cells_find(const lss_cells *cells, uint32_t row, uint32_t column)
{
    return *probe(cells, row, column) - 1;
}
