/* Sparse matrices as lists of entries. Repeated entries add up. */
#ifndef LSS_CORE_SPARSE_H
#define LSS_CORE_SPARSE_H

#include "core/base/arena.h"

#include <stdint.h>

typedef struct lss_entry {
    uint32_t row, column;
    double value;
} lss_entry;

/** Zeroed, it is empty. A symmetric matrix lists both triangles unless its user says otherwise. */
typedef struct lss_sparse {
    size_t count;
    lss_entry *entries;
} lss_sparse;

/** Appends an entry, unless it is 0. A failure shows in the arena. */
void lss_sparse_add(lss_sparse *matrix, lss_arena *arena, size_t row, size_t column, double value);

/** y += scale A x. */
void lss_sparse_multiply(const lss_sparse *a, double scale, const double *x, double *y);
/** y += scale A'x. */
void lss_sparse_multiply_transposed(const lss_sparse *a, double scale, const double *x, double *y);
/** x'Ax. */
double lss_sparse_quadratic(const lss_sparse *a, const double *x);
/** Adds scale A to a column-major matrix with leading dimension `stride`. */
void lss_sparse_scatter(const lss_sparse *a, double scale, double *dense, size_t stride);

#endif
