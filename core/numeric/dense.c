#include "core/numeric/dense.h"

#include "core/base/arena.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>

static bool is_finite_below(size_t n, const double *matrix)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = j; i < n; i++)
            if (!isfinite(matrix[j * n + i]))
                return false;
    return true;
}

lss_status lss_eigen(size_t n, double *matrix, double *values, lss_error *err)
{
    if (n == 0)
        return LSS_OK;
    /* LAPACKE's _work functions skip this check, and dsyevd may then report success. */
    if (!is_finite_below(n, matrix))
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "a matrix of the fit is not finite; the response or a covariate may have "
                        "values of extreme size");
    const size_t n_reals = 1 + 6 * n + 2 * n * n, n_integers = 3 + 5 * n;
    lss_arena scratch = {0};
    double *reals = LSS_NEW(&scratch, double, n_reals);
    lapack_int *integers = LSS_NEW(&scratch, lapack_int, n_integers);
    lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK && LAPACKE_dsyevd_work(LAPACK_COL_MAJOR, 'V', 'L', (lapack_int)n, matrix,
                                                (lapack_int)n, values, reals, (lapack_int)n_reals,
                                                integers, (lapack_int)n_integers) != 0)
        status = LSS_FAIL(err, LSS_ERROR_NUMERIC, "an eigendecomposition did not converge");
    lss_arena_free(&scratch);
    return status;
}

void lss_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b, double *c)
{
    if (m > 0 && n > 0)
        cblas_dgemm(CblasColMajor, CblasNoTrans, CblasNoTrans, (int)m, (int)n, (int)inner, 1, a,
                    (int)m, b, inner ? (int)inner : 1, 0, c, (int)m);
}

void lss_cross_product_of(size_t m, size_t n, size_t inner, const double *a, const double *b,
                          double *c)
{
    const int stride = inner ? (int)inner : 1;
    if (m > 0 && n > 0)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)m, (int)n, (int)inner, 1, a,
                    stride, b, stride, 0, c, (int)m);
}
