/* Small dense matrices, column-major, through LAPACK. */
#ifndef LSS_CORE_DENSE_H
#define LSS_CORE_DENSE_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

/** Overwrites a symmetric n x n matrix with its eigenvectors; `values` rise. */
lss_status lss_eigen(size_t n, double *matrix, double *values, lss_error *err);

/** C = A B, or A'B; C is m x n, and `inner` is the dimension that is summed over. */
void lss_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b, double *c);
void lss_cross_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b,
                          double *c);

/* For matrices of a few rows, where a call of LAPACK would cost more than the work. These are by
 * rows, and only their lower triangles are used. */

/** Overwrites A with the L of A = L L'. Returns whether A is positive definite. */
bool lss_small_cholesky(size_t n, double *a);

/** x = L^-1 x, and x = L'^-1 x. */
void lss_small_solve_lower(size_t n, const double *l, double *x);
void lss_small_solve_upper(size_t n, const double *l, double *x);

#endif
