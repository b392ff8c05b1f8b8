/* Cholesky's factor of a matrix so small that LAPACK would spend most of its time getting ready.
 * It is made of 4 x 4 tiles, which are counted from the last row and column. */
#include "core/numeric/dense.h"

#include "core/numeric/kernel.h"

#include <lapacke.h>
#include <math.h>

enum { TILE = 4, LARGEST_TILED = 127 };

/* One of the columns that come before the first tile. */
static inline bool factor_column(size_t n, double *a, size_t j)
{
    double *column = a + j * n;
    for (size_t k = 0; k < j; k++)
        for (size_t i = j; i < n; i++)
            column[i] -= a[k * n + j] * a[k * n + i];
    if (!(column[j] > 0))
        return false;
    const double scale = 1 / sqrt(column[j]);
    for (size_t i = j; i < n; i++)
        column[i] *= scale;
    return true;
}

/* The tile at row i and column j, less what the earlier columns explain. */
static inline void reduce_tile(size_t n, const double *a, size_t i, size_t j, lss_quad *tile)
{
    for (size_t c = 0; c < TILE; c++)
        tile[c] = *(const lss_quad *)(a + (j + c) * n + i);
    for (const double *column = a; column < a + j * n; column += n)
        for (size_t c = 0; c < TILE; c++)
            tile[c] -= column[j + c] * *(const lss_quad *)(column + i);
}

/* The four columns from j on. */
static inline bool factor_tiles(size_t n, double *a, size_t j)
{
    lss_quad corner[TILE], tile[TILE];
    double scales[TILE];
    bool positive = true;
    reduce_tile(n, a, j, j, corner);
#pragma GCC unroll 4
    for (size_t c = 0; c < TILE; c++) {
        for (size_t k = 0; k < c; k++)
            corner[c] -= corner[k][c] * corner[k];
        positive &= corner[c][c] > 0;
        scales[c] = 1 / sqrt(corner[c][c]);
        *(lss_quad *)(a + (j + c) * n + j) = corner[c] *= scales[c];
    }
    for (size_t i = j + TILE; i < n; i += TILE) {
        reduce_tile(n, a, i, j, tile);
#pragma GCC unroll 4
        for (size_t c = 0; c < TILE; c++) {
            for (size_t k = 0; k < c; k++)
                tile[c] -= corner[k][c] * tile[k];
            *(lss_quad *)(a + (j + c) * n + i) = tile[c] *= scales[c];
        }
    }
    return positive;
}

LSS_KERNEL __attribute__((flatten)) static bool factor(size_t n, double *a)
{
    bool positive = true;
    for (size_t j = 0; j < n % TILE && positive; j++)
        positive = factor_column(n, a, j);
    for (size_t j = n % TILE; j < n && positive; j += TILE)
        positive = factor_tiles(n, a, j);
    return positive;
}

LSS_KERNEL static void forward(size_t n, const double *l, double *x)
{
    for (size_t j = 0; j < n; j++) {
        const double *column = l + j * n;
        const double solved = x[j] *= 1 / column[j];
        size_t i = j + 1;
        for (; (n - i) % TILE != 0; i++)
            x[i] -= solved * column[i];
        for (; i < n; i += TILE)
            *(lss_quad *)(x + i) -= solved * *(const lss_quad *)(column + i);
    }
}

LSS_KERNEL static void backward(size_t n, const double *l, double *x)
{
    for (size_t j = n; j-- > 0;) {
        const double *column = l + j * n;
        lss_quad sums = {0};
        size_t i = n;
        for (; i > j + TILE; i -= TILE)
            sums += *(const lss_quad *)(x + i - TILE) * *(const lss_quad *)(column + i - TILE);
        double rest = x[j] - ((sums[0] + sums[1]) + (sums[2] + sums[3]));
        while (--i > j)
            rest -= x[i] * column[i];
        x[j] = rest * (1 / column[j]);
    }
}

/* OpenBLAS, unlike the reference LAPACK, takes NaN for a positive pivot. */
bool lss_cholesky_within(size_t n, double *a, size_t stride)
{
    bool positive =
        n == 0 || LAPACKE_dpotrf_work(LAPACK_COL_MAJOR, 'L', (int)n, a, (int)stride) == 0;
    for (size_t j = 0; j < n && positive; j++)
        positive = a[j * (stride + 1)] > 0;
    return positive;
}

bool lss_cholesky(size_t n, double *a)
{
    /* 64 columns would compete for the same few lines of the cache. */
    return n <= LARGEST_TILED && n != 64 ? factor(n, a) : lss_cholesky_within(n, a, n);
}

void lss_cholesky_forward(size_t n, const double *l, double *x)
{
    forward(n, l, x);
}

void lss_cholesky_backward(size_t n, const double *l, double *x)
{
    backward(n, l, x);
}
