#include "optimizers/mcmc/cross.h"

#include "core/numeric/kernel.h"

#include <string.h>

enum { AT_ONCE = 4 };

/* The rows of pattern p are rows[starts[p]] to rows[starts[p + 1] - 1]. */
typedef struct lss_sorted_rows {
    size_t *starts;
    uint32_t *rows;
} sorted_rows;

static sorted_rows sort_rows(const lss_panel *panel, size_t n_rows, lss_arena *arena)
{
    size_t *starts = LSS_NEW(arena, size_t, panel->n_patterns + 1);
    uint32_t *rows = LSS_NEW(arena, uint32_t, n_rows);
    if (!starts || !rows)
        return (sorted_rows){0};
    for (size_t i = 0; i < n_rows; i++)
        starts[panel->cells[i] / LSS_LANES]++;
    for (size_t p = 0; p < panel->n_patterns; p++)
        starts[p + 1] += starts[p];
    for (size_t i = n_rows; i-- > 0;)
        rows[--starts[panel->cells[i] / LSS_LANES]] = (uint32_t)i;
    return (sorted_rows){starts, rows};
}

lss_cross lss_cross_make(const lss_bases *bases, size_t parameter, lss_arena *arena)
{
    lss_cross cross = {bases, bases->panels.of_parameter[parameter],
                       .coefficients = bases->problem->design->predictors[parameter].coefficients};
    const size_t n_rows = bases->problem->data->frame.n_rows;
    size_t largest = 0;
    for (size_t i = cross.panels.first; i < cross.panels.end; i++) {
        const lss_panel *panel = &bases->panels.items[i];
        const size_t size = panel->n_patterns * panel->width;
        if (n_rows > UINT32_MAX ||
            (size == 0 && panel->coefficients.first < panel->coefficients.end))
            return cross;
        largest = size > largest ? size : largest;
    }
    cross.table = lss_arena_aligned(arena, largest);
    cross.room = LSS_NEW(arena, double, bases->panels.room);
    cross.sorted = LSS_NEW(arena, sorted_rows, cross.panels.end);
    for (size_t i = cross.panels.first; i < cross.panels.end && cross.sorted; i++)
        if (bases->panels.items[i].n_patterns > 0)
            cross.sorted[i] = sort_rows(&bases->panels.items[i], n_rows, arena);
    return cross;
}

/* Adds w times the patterns of `count` rows, which are at most AT_ONCE. */
static inline void add_rows(const lss_cross *cross, const lss_panel *b, const double *weights,
                            size_t count, const uint32_t *rows, lss_quad *sums)
{
    const double *frequencies = cross->bases->weights;
    const lss_quad *patterns[AT_ONCE];
    double w[AT_ONCE];
    for (size_t r = 0; r < count; r++) {
        patterns[r] = (const lss_quad *)(b->patterns + b->cells[rows[r]] / LSS_LANES * b->width);
        w[r] = frequencies ? frequencies[rows[r]] * weights[rows[r]] : weights[rows[r]];
    }
    for (size_t q = 0, n_quads = b->width / 4; q < n_quads; q++) {
        lss_quad sum = w[0] * patterns[0][q];
        for (size_t r = 1; r < count; r++)
            sum += w[r] * patterns[r][q];
        sums[q] += sum;
    }
}

/* Sets each pattern of `a` in the table to the sum of w times the rows of `b`. */
LSS_KERNEL static void sum_rows(const lss_cross *cross, const lss_panel *a, const lss_panel *b,
                                const double *weights)
{
    const sorted_rows sorted = cross->sorted[a - cross->bases->panels.items];
    const lss_panel other = *b;
    memset(cross->table, 0, a->n_patterns * b->width * sizeof *cross->table);
    for (size_t p = 0, i = 0; p < a->n_patterns; p++) {
        lss_quad *sums = (lss_quad *)(cross->table + p * b->width);
        const size_t end = sorted.starts[p + 1];
        for (; i + AT_ONCE <= end; i += AT_ONCE)
            add_rows(cross, &other, weights, AT_ONCE, sorted.rows + i, sums);
        for (; i < end; i++)
            add_rows(cross, &other, weights, 1, sorted.rows + i, sums);
    }
}

/* The same for a panel with itself, from the sums of w in the room. */
LSS_KERNEL static void scale_rows(const lss_cross *cross, const lss_panel *a)
{
    double *cells = cross->room + a->first_cell;
    const lss_quad *row = (const lss_quad *)a->patterns;
    lss_quad *sums = (lss_quad *)cross->table;
    for (size_t p = 0; p < a->n_patterns; p++) {
        const double total = lss_lanes_total(cells, p);
        for (size_t q = 0; q < a->width / 4; q++)
            *sums++ = total * *row++;
    }
    memset(cells, 0, LSS_LANES * a->n_patterns * sizeof *cells);
}

/* A'B for four columns of each. BLAS would spend as long on packing matrices this small. */
LSS_KERNEL static void multiply_tile(size_t n_rows, const double *a, size_t a_width,
                                     const double *b, size_t b_width, double tile[4][4])
{
    lss_quad sums[4] = {0};
    for (size_t p = 0; p < n_rows; p++, a += a_width, b += b_width)
        for (size_t r = 0; r < 4; r++)
            sums[r] += a[r] * *(const lss_quad *)b;
    memcpy(tile, sums, sizeof sums);
}

/* Sets the parts of the square that two panels share. `b` is not the wider. */
static void multiply_pair(const lss_cross *cross, const lss_panel *a, const lss_panel *b,
                          const double *weights, double *square)
{
    const size_t n = cross->coefficients.end - cross->coefficients.first;
    const size_t row = a->coefficients.first - cross->coefficients.first;
    const size_t column = b->coefficients.first - cross->coefficients.first;
    const size_t height = a->coefficients.end - a->coefficients.first;
    const size_t width = b->coefficients.end - b->coefficients.first;
    if (a == b)
        scale_rows(cross, a);
    else
        sum_rows(cross, a, b, weights);
    for (size_t i = 0; i < height; i += 4)
        for (size_t j = 0; j < (a == b ? i + 1 : width); j += 4) {
            double tile[4][4];
            multiply_tile(a->n_patterns, a->patterns + i, a->width, cross->table + j, b->width,
                          tile);
            for (size_t r = 0; r < 4 && i + r < height; r++)
                for (size_t c = 0; c < 4 && j + c < width; c++)
                    square[(row + i + r) * n + column + j + c] =
                        square[(column + j + c) * n + row + i + r] = tile[r][c];
        }
}

void lss_cross_multiply(const lss_cross *cross, const double *weights, double *square)
{
    const lss_bases *bases = cross->bases;
    const lss_panel *first = bases->panels.items + cross->panels.first;
    const lss_panel *end = bases->panels.items + cross->panels.end;
    const size_t parameter = bases->problem->design->terms[first->terms.first].parameter;
    for (size_t b = 0; b < bases->n_blocks; b++)
        lss_panels_add_transposed(&bases->panels, parameter, b, bases->weights,
                                  weights + b * LSS_BLOCK, cross->room);
    for (const lss_panel *a = first; a < end; a++)
        for (const lss_panel *b = first; b <= a; b++)
            if (a->n_patterns > 0 && b->n_patterns > 0)
                multiply_pair(cross, a->width < b->width ? b : a, a->width < b->width ? a : b,
                              weights, square);
}
