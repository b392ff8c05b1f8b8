/* The tiled Cholesky factor against its plain twin, LAPACK's. */
#include "core/numeric/dense.h"
#include "core/numeric/random.h"
#include "tests/support/check.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

enum { LARGEST = 130 };

static double a[LARGEST * LARGEST], twin[LARGEST * LARGEST];

/* Its diagonal dominates. The upper triangle is NaN, which must not reach the lower one. */
static void draw_matrix(size_t n, lss_random *random)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            a[j * n + i] = i < j ? NAN : lss_random_uniform(random) + (i == j ? (double)n : -0.5);
}

static void factors_and_solutions_are_those_of_lapack(void)
{
    lss_random random = lss_random_stream(1, 0);
    for (int n = 1; n <= LARGEST; n++) {
        const size_t size = (size_t)n;
        draw_matrix(size, &random);
        memcpy(twin, a, sizeof a);
        REQUIRE(lss_cholesky(size, a));
        REQUIRE(LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', n, twin, n) == 0);
        for (size_t j = 0; j < size; j++)
            for (size_t i = j; i < size; i++)
                CHECK_NEAR(a[j * size + i], twin[j * size + i], 1e-13);

        double x[LARGEST], y[LARGEST];
        for (size_t i = 0; i < size; i++)
            x[i] = y[i] = lss_random_normal(&random);
        lss_cholesky_forward(size, a, x);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, n, twin, n, y, 1);
        for (size_t i = 0; i < size; i++)
            CHECK_NEAR(x[i], y[i], 1e-14);
        lss_cholesky_backward(size, a, x);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, n, twin, n, y, 1);
        for (size_t i = 0; i < size; i++)
            CHECK_NEAR(x[i], y[i], 1e-14);
    }
}

static void a_bad_pivot_is_noticed_in_any_place(void)
{
    static const double pivots[] = {0, -1, NAN};
    lss_random random = lss_random_stream(2, 0);
    for (size_t n = 1; n <= LARGEST; n++)
        for (size_t k = 0; k < sizeof pivots / sizeof *pivots; k++) {
            draw_matrix(n, &random);
            a[lss_random_below(&random, n) * (n + 1)] = pivots[k];
            CHECK(!lss_cholesky(n, a));
        }
    CHECK(lss_cholesky(0, a));
}

CU_TestInfo tests[] = {
    TEST(factors_and_solutions_are_those_of_lapack),
    TEST(a_bad_pivot_is_noticed_in_any_place),
    CU_TEST_INFO_NULL,
};
