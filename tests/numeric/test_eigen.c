/* Eigenvalues, at sizes on both sides of LAPACK's switch to divide and conquer. */
#include "core/numeric/dense.h"
#include "tests/support/check.h"

#include <math.h>

enum { LARGEST = 200 };

static const size_t sizes[] = {2, 12, 48, LARGEST};
static double matrix[LARGEST * LARGEST], values[LARGEST];

/* min(i, j), counted from 1, whose eigenvalues have a closed form. */
static double *brownian(size_t n)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            matrix[j * n + i] = (double)(i < j ? i : j) + 1;
    return matrix;
}

static void only_a_finite_matrix_has_eigenvalues(void)
{
    for (size_t k = 0; k < sizeof sizes / sizeof *sizes; k++) {
        const size_t n = sizes[k];
        CHECK(lss_eigen(n, brownian(n), values, NULL) == LSS_OK);
        CHECK_NEAR(values[n - 1], pow(2 * sin(M_PI / (double)(4 * n + 2)), -2), 1e-8);
        brownian(n)[n + 1] = NAN;
        CHECK(lss_eigen(n, matrix, values, NULL) == LSS_ERROR_NUMERIC);
        brownian(n)[n + 1] = INFINITY;
        CHECK(lss_eigen(n, matrix, values, NULL) == LSS_ERROR_NUMERIC);
    }
}

CU_TestInfo tests[] = {
    TEST(only_a_finite_matrix_has_eigenvalues),
    CU_TEST_INFO_NULL,
};
