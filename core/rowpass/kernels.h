/* The inner loops over a block's rows. Their sums run in a fixed order on every processor. */
#ifndef LSS_CORE_KERNELS_H
#define LSS_CORE_KERNELS_H

#include <stddef.h>
#include <stdint.h>

/** x'y. */
double lss_dot(size_t count, const double *x, const double *y);

/** y += a x. */
void lss_add_scaled(size_t count, double a, const double *x, double *y);

/** out = x y, entry by entry. */
void lss_multiply(size_t count, const double *x, const double *y, double *out);

/** Strips of singles or quads, laid out as in lss_basis. */
typedef struct lss_strips {
    size_t count, stride;
    const uint32_t *columns;
    const double *values;
} lss_strips;

/** The strips from number `first` on; `width` is 1 for singles and 4 for quads. */
static inline lss_strips lss_strips_from(const lss_strips *all, size_t first, size_t width)
{
    return (lss_strips){all->count - first, all->stride, all->columns + first * all->stride,
                        all->values + width * first * all->stride};
}

/** eta += B a. */
void lss_singles_gather(size_t n_rows, const lss_strips *b, const double *a, double *eta);
void lss_quads_gather(size_t n_rows, const lss_strips *b, const double *a, double *eta);

/** sums += B'v, for B with `n_columns` columns. */
void lss_singles_scatter(size_t n_rows, const lss_strips *b, const double *v, size_t n_columns,
                         double *sums);
void lss_quads_scatter(size_t n_rows, const lss_strips *b, const double *v, double *sums);

/** A matrix that is stored row after row. */
typedef struct lss_rows_of {
    double *values;
    size_t width;
} lss_rows_of;

/** out += A' diag(w) B, for the first strip of A and every strip of B. */
typedef void lss_cross_kernel(size_t n_rows, const lss_strips *a, const double *w,
                              const lss_strips *b, lss_rows_of out);
lss_cross_kernel lss_cross_single_singles, lss_cross_single_quads, lss_cross_quad_quads;

#endif
