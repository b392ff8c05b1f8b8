/* Small dense matrices, column-major. */
#ifndef LSS_CORE_DENSE_H
#define LSS_CORE_DENSE_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

/** Overwrites a symmetric n x n matrix, which must be finite, with its eigenvectors; `values` rise.
 */
lss_status lss_eigen(size_t n, double *matrix, double *values, lss_error *err);

/** C = A B, or A'B; C is m x n, and `inner` is the dimension that is summed over. */
void lss_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b, double *c);
void lss_cross_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b,
                          double *c);

/** Overwrites the lower triangle of A with the L of A = L L', and may spoil the upper one. Returns
 *  whether A is positive definite. */
bool lss_cholesky(size_t n, double *a);

/** The same for the corner of a matrix with `stride` rows. It leaves the upper triangle alone. */
bool lss_cholesky_within(size_t n, double *a, size_t stride);

/** x = L^-1 x, and x = L'^-1 x, for an n x n L. */
void lss_cholesky_forward(size_t n, const double *l, double *x);
void lss_cholesky_backward(size_t n, const double *l, double *x);

#endif
