/* Sparse positive definite matrices of a fixed pattern, factored by CHOLMOD as P'LDL'P. */
#ifndef LSS_CORE_LDL_H
#define LSS_CORE_LDL_H

#include "core/numeric/sparse.h"

typedef struct lss_ldl lss_ldl;

/** `pattern` lists the entries of one triangle or both; the diagonal is always there. */
lss_status lss_ldl_create(size_t size, const lss_sparse *pattern, lss_ldl **result, lss_error *err);
void lss_ldl_free(lss_ldl *ldl);

/** The matrix is set by clearing it and adding entries of the pattern, each pair once. */
void lss_ldl_clear(lss_ldl *ldl);
void lss_ldl_add(lss_ldl *ldl, size_t row, size_t column, double value);

lss_status lss_ldl_factor(lss_ldl *ldl, bool *positive, lss_error *err);

/** Overwrites X (size x width, row after row) with the inverse times X. */
void lss_ldl_solve(const lss_ldl *ldl, size_t width, double *x);

/** With the matrix written as RR', these overwrite a vector with R^-1 x and with R'^-1 x. The
 *  second turns standard normal numbers into a draw that has the matrix as its precision. */
void lss_ldl_solve_root(const lss_ldl *ldl, double *x);
void lss_ldl_solve_root_transposed(const lss_ldl *ldl, double *x);

double lss_ldl_log_determinant(const lss_ldl *ldl);

/** Computes the inverse on the factor's pattern (Takahashi's equations), at about twice the cost
 *  of factoring. Then any entry of the matrix's pattern can be looked up. */
lss_status lss_ldl_invert(lss_ldl *ldl, lss_error *err);
double lss_ldl_inverse(const lss_ldl *ldl, size_t row, size_t column);

#endif
