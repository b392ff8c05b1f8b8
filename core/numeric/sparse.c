#include "core/numeric/sparse.h"

void lss_sparse_add(lss_sparse *matrix, lss_arena *arena, size_t row, size_t column, double value)
{
    if (value == 0)
        return;
    lss_entry *entries = lss_arena_extend(arena, matrix->entries, matrix->count, sizeof *entries);
    if (!entries)
        return;
    entries[matrix->count++] = (lss_entry){(uint32_t)row, (uint32_t)column, value};
    matrix->entries = entries;
}

void lss_sparse_multiply(const lss_sparse *a, double scale, const double *x, double *y)
{
    for (size_t e = 0; e < a->count; e++)
        y[a->entries[e].row] += scale * a->entries[e].value * x[a->entries[e].column];
}

void lss_sparse_multiply_transposed(const lss_sparse *a, double scale, const double *x, double *y)
{
    for (size_t e = 0; e < a->count; e++)
        y[a->entries[e].column] += scale * a->entries[e].value * x[a->entries[e].row];
}

double lss_sparse_quadratic(const lss_sparse *a, const double *x)
{
    /* A smooth beta makes the terms cancel, and a large lambda magnifies what rounding leaves. */
    long double sum = 0;
    for (size_t e = 0; e < a->count; e++)
        sum += (long double)x[a->entries[e].row] * a->entries[e].value * x[a->entries[e].column];
    return (double)sum;
}

void lss_sparse_scatter(const lss_sparse *a, double scale, double *dense, size_t stride)
{
    for (size_t e = 0; e < a->count; e++)
        dense[a->entries[e].row + stride * a->entries[e].column] += scale * a->entries[e].value;
}
