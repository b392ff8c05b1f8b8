/* Small dense matrices, column-major, through LAPACK. */
#ifndef LSS_CORE_DENSE_H
#define LSS_CORE_DENSE_H

#include "core/base/error.h"

#include <stddef.h>

/** Overwrites a symmetric n x n matrix with its eigenvectors; `values` rise. */
lss_status lss_eigen(size_t n, double *matrix, double *values, lss_error *err);

/** C = A B, or A'B; C is m x n, and `inner` is the dimension that is summed over. */
void lss_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b, double *c);
void lss_cross_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b,
                          double *c);

#endif
