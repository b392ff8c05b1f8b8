/* Taking the columns from the terms' bases. */
#include "optimizers/columnwise/columns.h"

#include "core/rowpass/block.h"
#include "core/rowpass/kernels.h"

#include <string.h>

/* A block of a very wide design is kept near this many entries. */
enum { BLOCK_ENTRIES = 1 << 18, LEAST_BLOCK_ROWS = 16 };

typedef struct builder {
    const lss_design *design;
    const lss_frame *frame;
    lss_matrix *matrix;
    lss_block block;
    size_t block_rows;
    size_t *map_start; /* The entries of Z in each row of it, over the whole design. */
    lss_entry *map;
    bool *dense; /* Per coefficient. */
} builder;

static void sort_maps(builder *b, lss_arena *arena)
{
    const lss_design *design = b->design;
    size_t count = 0;
    for (size_t t = 0; t < design->n_terms; t++)
        count += design->terms[t].map.count;
    b->map = LSS_NEW(arena, lss_entry, count);
    b->map_start = LSS_NEW(arena, size_t, design->n_basis + 2);
    b->dense = LSS_NEW(arena, bool, design->n_coefficients);
    if (arena->failed)
        return;
    for (size_t t = 0; t < design->n_terms; t++)
        for (size_t e = 0; e < design->terms[t].map.count; e++)
            b->map_start[design->terms[t].first_basis + design->terms[t].map.entries[e].row + 2]++;
    for (size_t i = 0; i < design->n_basis; i++)
        b->map_start[i + 2] += b->map_start[i + 1];
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t e = 0; e < term->map.count; e++) {
            lss_entry entry = term->map.entries[e];
            entry.column += (uint32_t)term->first_coefficient;
            b->dense[entry.column] |= entry.row < term->shape.n_dense;
            b->map[b->map_start[term->first_basis + entry.row + 1]++] = entry;
        }
    }
}

/* Enters one value of the basis in the columns that it feeds; before they have storage, counts. */
static inline void enter(const builder *b, size_t basis_column, size_t row, double value)
{
    for (size_t e = b->map_start[basis_column]; e < b->map_start[basis_column + 1]; e++) {
        lss_stored_column *column = &b->matrix->columns[b->map[e].column];
        if (!column->values) {
            column->count++;
        } else if (!column->rows) {
            column->values[row] += b->map[e].value * value;
        } else {
            column->rows[column->count] = (uint32_t)row;
            column->values[column->count++] = b->map[e].value * value;
        }
    }
}

static void enter_sparse_strips(const builder *b, size_t t, size_t first)
{
    const lss_term *term = &b->design->terms[t];
    const lss_basis *basis = &b->block.bases[t];
    const size_t n_singles = term->shape.n_singles, n_quads = term->shape.n_quads;
    for (size_t i = 0; i < b->block.count; i++) {
        for (size_t s = 0, at = i; s < n_singles; s++, at += basis->stride)
            if (basis->single_values[at] != 0)
                enter(b, term->first_basis + basis->single_columns[at], first + i,
                      basis->single_values[at]);
        for (size_t s = 0, at = i; s < n_quads; s++, at += basis->stride)
            for (size_t k = 0; k < 4; k++)
                enter(b, term->first_basis + basis->quad_columns[at] + k, first + i,
                      basis->quad_values[4 * at + k]);
    }
}

static void enter_dense_strips(const builder *b, size_t t, size_t first)
{
    const lss_term *term = &b->design->terms[t];
    const lss_basis *basis = &b->block.bases[t];
    for (size_t s = 0; s < term->shape.n_dense; s++) {
        const double *strip = basis->dense + s * basis->stride;
        const size_t *start = b->map_start + term->first_basis + s;
        if (term->kind->flags & LSS_TERM_OFFSET)
            lss_add_scaled(b->block.count, 1, strip,
                           b->matrix->offsets + term->parameter * b->matrix->n_rows + first);
        for (size_t e = start[0]; e < start[1]; e++)
            lss_add_scaled(b->block.count, b->map[e].value, strip,
                           b->matrix->columns[b->map[e].column].values + first);
    }
}

static void visit_rows(builder *b, bool counting)
{
    const size_t n_rows = b->frame->n_rows;
    for (size_t first = 0; first < n_rows; first += b->block_rows)
        for (size_t t = 0; t < b->design->n_terms; t++) {
            const lss_basis_shape shape = b->design->terms[t].shape;
            if (counting && shape.n_singles + shape.n_quads == 0)
                continue;
            const size_t count = n_rows - first < b->block_rows ? n_rows - first : b->block_rows;
            lss_block_evaluate(&b->block, (lss_range){t, t + 1}, b->frame->values, first, count);
            enter_sparse_strips(b, t, first);
            if (!counting)
                enter_dense_strips(b, t, first);
        }
}

static void allocate_columns(builder *b, lss_arena *arena)
{
    const size_t n_rows = b->frame->n_rows;
    size_t n_values = 0, n_indices = 0;
    for (size_t j = 0; j < b->design->n_coefficients; j++) {
        const size_t count = b->matrix->columns[j].count;
        b->dense[j] |= count > n_rows / 3;
        n_values += b->dense[j] ? n_rows : count;
        n_indices += b->dense[j] ? 0 : count;
    }
    double *values = LSS_NEW(arena, double, n_values);
    uint32_t *rows = LSS_NEW(arena, uint32_t, n_indices);
    for (size_t t = 0; t < b->design->n_terms && !arena->failed; t++) {
        const lss_term *term = &b->design->terms[t];
        for (size_t i = 0, j = term->first_coefficient; i < term->n_coefficients; i++, j++) {
            lss_stored_column *column = &b->matrix->columns[j];
            const size_t count = column->count;
            *column = b->dense[j] ? (lss_stored_column){term->parameter, n_rows, NULL, values}
                                  : (lss_stored_column){term->parameter, 0, rows, values};
            values += b->dense[j] ? n_rows : count;
            rows += b->dense[j] ? 0 : count;
        }
    }
}

static size_t choose_block_rows(const lss_design *design)
{
    const size_t n_dense = lss_terms_shape(design, (lss_range){0, design->n_terms}).n_dense;
    size_t rows = LSS_BLOCK;
    while (rows > LEAST_BLOCK_ROWS && rows * n_dense > BLOCK_ENTRIES)
        rows /= 2;
    return rows;
}

lss_status lss_matrix_init(lss_matrix *matrix, const lss_design *design, const lss_frame *frame,
                           int threads, lss_arena *arena, lss_error *err)
{
    if (frame->n_rows > UINT32_MAX)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%zu rows are too many to store by column: use --optimizer backfit",
                        frame->n_rows);
    *matrix = (lss_matrix){
        .n_rows = frame->n_rows,
        .threads = threads,
        .columns = LSS_NEW(arena, lss_stored_column, design->n_coefficients),
        .offsets = LSS_NEW(arena, double, frame->n_rows * design->n_parameters),
    };
    lss_arena scratch = {0};
    builder b = {design, frame, matrix, .block_rows = choose_block_rows(design)};
    sort_maps(&b, &scratch);
    const lss_status status = lss_block_init(&b.block, design, b.block_rows, &scratch, err);
    if (status == LSS_OK && !arena->failed) {
        visit_rows(&b, true);
        allocate_columns(&b, arena);
    }
    if (status == LSS_OK && !arena->failed)
        visit_rows(&b, false);
    lss_arena_free(&scratch);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}
