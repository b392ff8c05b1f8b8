#include "core/rowpass/kernels.h"

#include "core/numeric/kernel.h"

#include <stdbool.h>
#include <string.h>

LSS_KERNEL static double dot(size_t count, const double *x, const double *y)
{
    lss_quad even = {0}, odd = {0};
    size_t i = 0;
    for (; i + 8 <= count; i += 8) {
        even += *(const lss_quad *)(x + i) * *(const lss_quad *)(y + i);
        odd += *(const lss_quad *)(x + i + 4) * *(const lss_quad *)(y + i + 4);
    }
    even += odd;
    double sum = (even[0] + even[1]) + (even[2] + even[3]);
    for (; i < count; i++)
        sum += x[i] * y[i];
    return sum;
}

LSS_KERNEL static void add_scaled(size_t count, double a, const double *x, double *y)
{
    for (size_t i = 0; i < count; i++)
        y[i] += a * x[i];
}

LSS_KERNEL static void multiply(size_t count, const double *x, const double *y, double *out)
{
    for (size_t i = 0; i < count; i++)
        out[i] = x[i] * y[i];
}

void lss_singles_gather(size_t n_rows, const lss_strips *b, const double *a, double *eta)
{
    for (size_t s = 0; s < b->count; s++) {
        const uint32_t *columns = b->columns + s * b->stride;
        const double *values = b->values + s * b->stride;
        for (size_t i = 0; i < n_rows; i++)
            eta[i] += values[i] * a[columns[i]];
    }
}

LSS_KERNEL static void quads_gather(size_t n_rows, const lss_strips *b, const double *a,
                                    double *eta)
{
    for (size_t s = 0; s < b->count; s++) {
        const uint32_t *columns = b->columns + s * b->stride;
        const lss_quad *values = (const lss_quad *)b->values + s * b->stride;
        for (size_t i = 0; i < n_rows; i++) {
            const lss_quad product = values[i] * *(const lss_quad *)(a + columns[i]);
            eta[i] += (product[0] + product[2]) + (product[1] + product[3]);
        }
    }
}

/* Scatters visit all strips of a row before the next row, because consecutive additions to one
 * cell would wait for each other. */

static void singles_scatter(size_t n_rows, const lss_strips *b, const double *v, double *sums)
{
    const size_t end = b->count * b->stride, stride = b->stride;
    const uint32_t *columns = b->columns;
    const double *values = b->values;
    for (size_t i = 0; i < n_rows; i++) {
        const double factor = v[i];
        for (size_t at = i; at < end; at += stride)
            sums[columns[at]] += factor * values[at];
    }
}

/* A load that overlaps a recent store in part must wait until that reaches the cache. So where a
 * strip has few columns, each gets a quad of its own to add to, and these are spread afterwards.
 * Rows take turns among several banks of such bins, since sorted rows keep hitting the same one. */
enum { MOST_BINS = 64, BANKS = 4 };

/* A bin for each column from a strip's first to its last; none if binning would not pay. */
typedef struct {
    size_t first, count;
} span;

static inline span find_bins(size_t n_rows, const uint32_t *columns)
{
    uint32_t first = UINT32_MAX, last = 0;
    for (size_t i = 0; i < n_rows; i++) {
        first = columns[i] < first ? columns[i] : first;
        last = columns[i] > last ? columns[i] : last;
    }
    const size_t gap = last - first;
    return (span){first, gap < MOST_BINS && 2 * gap < n_rows ? gap + 1 : 0};
}

static void singles_scatter_binned(size_t n_rows, const lss_strips *b, const double *v,
                                   size_t n_columns, double *sums)
{
    double bins[MOST_BINS][BANKS];
    memset(bins, 0, n_columns * sizeof *bins);
    for (size_t s = 0; s < b->count; s++) {
        const uint32_t *columns = b->columns + s * b->stride;
        const double *values = b->values + s * b->stride;
        size_t i = 0;
        for (; i + BANKS <= n_rows; i += BANKS)
            for (size_t k = 0; k < BANKS; k++)
                bins[columns[i + k]][k] += v[i + k] * values[i + k];
        for (; i < n_rows; i++)
            bins[columns[i]][0] += v[i] * values[i];
    }
    for (size_t j = 0; j < n_columns; j++)
        sums[j] += (bins[j][0] + bins[j][1]) + (bins[j][2] + bins[j][3]);
}

LSS_KERNEL static bool quads_scatter_binned(size_t n_rows, const lss_strips *b, const double *v,
                                            double *sums)
{
    const uint32_t *columns = b->columns;
    const lss_quad *values = (const lss_quad *)b->values;
    const span used = find_bins(n_rows, columns);
    if (used.count == 0)
        return false;
    _Alignas(32) lss_quad bins[MOST_BINS][BANKS];
    memset(bins, 0, used.count * sizeof *bins);
    size_t i = 0;
    for (; i + BANKS <= n_rows; i += BANKS) {
        const lss_quad *next = values + i;
        lss_quad *own[BANKS];
        for (size_t k = 0; k < BANKS; k++)
            own[k] = &bins[columns[i + k] - used.first][k];
        for (size_t k = 0; k < BANKS; k++)
            *own[k] += v[i + k] * next[k];
    }
    for (; i < n_rows; i++)
        bins[columns[i] - used.first][0] += v[i] * values[i];
    sums += used.first;
    for (size_t first = 0; first < 4; first++)
        for (size_t j = first; j < used.count; j += 4)
            *(lss_quad *)(sums + j) += (bins[j][0] + bins[j][1]) + (bins[j][2] + bins[j][3]);
    return true;
}

LSS_KERNEL static void quads_scatter(size_t n_rows, const lss_strips *b, const double *v,
                                     double *sums)
{
    const size_t end = b->count * b->stride, stride = b->stride;
    const uint32_t *columns = b->columns;
    const lss_quad *values = (const lss_quad *)b->values;
    for (size_t i = 0; i < n_rows; i++) {
        const double factor = v[i];
        for (size_t at = i; at < end; at += stride)
            *(lss_quad *)(sums + columns[at]) += factor * values[at];
    }
}

void lss_cross_single_singles(size_t n_rows, const lss_strips *a, const double *w,
                              const lss_strips *b, lss_rows_of out)
{
    const size_t end = b->count * b->stride, stride = b->stride;
    const uint32_t *columns = b->columns;
    const double *values = b->values;
    for (size_t i = 0; i < n_rows; i++) {
        double *row = out.values + a->columns[i] * out.width;
        const double factor = w[i] * a->values[i];
        for (size_t at = i; at < end; at += stride)
            row[columns[at]] += factor * values[at];
    }
}

LSS_KERNEL static void cross_single_quads(size_t n_rows, const lss_strips *a, const double *w,
                                          const lss_strips *b, lss_rows_of out)
{
    const lss_strips left = *a, right = *b;
    for (size_t i = 0; i < n_rows; i++) {
        double *row = out.values + left.columns[i] * out.width;
        const double factor = w[i] * left.values[i];
        for (size_t at = i; at < right.count * right.stride; at += right.stride)
            *(lss_quad *)(row + right.columns[at]) += factor * ((const lss_quad *)right.values)[at];
    }
}

LSS_KERNEL static void cross_quad_quads(size_t n_rows, const lss_strips *a, const double *w,
                                        const lss_strips *b, lss_rows_of out)
{
    const lss_strips left = *a, right = *b;
    for (size_t i = 0; i < n_rows; i++) {
        double *row = out.values + left.columns[i] * out.width;
        const lss_quad factors = w[i] * ((const lss_quad *)left.values)[i];
        for (size_t at = i; at < right.count * right.stride; at += right.stride) {
            const lss_quad values = ((const lss_quad *)right.values)[at];
            double *cell = row + right.columns[at];
            *(lss_quad *)cell += factors[0] * values;
            *(lss_quad *)(cell + out.width) += factors[1] * values;
            *(lss_quad *)(cell + 2 * out.width) += factors[2] * values;
            *(lss_quad *)(cell + 3 * out.width) += factors[3] * values;
        }
    }
}

/* For a strip with itself. */
LSS_KERNEL static bool square_quads_binned(size_t n_rows, const lss_strips *a, const double *w,
                                           lss_rows_of out)
{
    const uint32_t *columns = a->columns;
    const lss_quad *values = (const lss_quad *)a->values;
    const span used = find_bins(n_rows, columns);
    if (used.count == 0)
        return false;
    _Alignas(32) lss_quad bins[MOST_BINS][2][4];
    memset(bins, 0, used.count * sizeof *bins);
    for (size_t i = 0; i < n_rows; i++) {
        const lss_quad row = values[i], weighted = w[i] * row;
        lss_quad *bin = bins[columns[i] - used.first][i % 2];
        for (size_t k = 0; k < 4; k++)
            bin[k] += row[k] * weighted;
    }
    double *corner = out.values + used.first * (out.width + 1);
    for (size_t k = 0; k < 4; k++)
        for (size_t j = 0; j < used.count; j++)
            *(lss_quad *)(corner + (j + k) * out.width + j) += bins[j][0][k] + bins[j][1][k];
    return true;
}

/* GCC would export the versions of a kernel that is not static. */

double lss_dot(size_t count, const double *x, const double *y)
{
    return dot(count, x, y);
}

void lss_add_scaled(size_t count, double a, const double *x, double *y)
{
    add_scaled(count, a, x, y);
}

void lss_multiply(size_t count, const double *x, const double *y, double *out)
{
    multiply(count, x, y, out);
}

void lss_quads_gather(size_t n_rows, const lss_strips *b, const double *a, double *eta)
{
    quads_gather(n_rows, b, a, eta);
}

void lss_singles_scatter(size_t n_rows, const lss_strips *b, const double *v, size_t n_columns,
                         double *sums)
{
    if (n_columns <= MOST_BINS && n_columns < n_rows)
        singles_scatter_binned(n_rows, b, v, n_columns, sums);
    else
        singles_scatter(n_rows, b, v, sums);
}

void lss_quads_scatter(size_t n_rows, const lss_strips *b, const double *v, double *sums)
{
    lss_strips rest = *b;
    while (rest.count > 0 && quads_scatter_binned(n_rows, &rest, v, sums))
        rest = lss_strips_from(&rest, 1, 4);
    if (rest.count > 0)
        quads_scatter(n_rows, &rest, v, sums);
}

void lss_cross_single_quads(size_t n_rows, const lss_strips *a, const double *w,
                            const lss_strips *b, lss_rows_of out)
{
    cross_single_quads(n_rows, a, w, b, out);
}

void lss_cross_quad_quads(size_t n_rows, const lss_strips *a, const double *w, const lss_strips *b,
                          lss_rows_of out)
{
    if (a != b || a->count > 1 || !square_quads_binned(n_rows, a, w, out))
        cross_quad_quads(n_rows, a, w, b, out);
}
