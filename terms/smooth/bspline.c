#include "terms/smooth/bspline.h"

#include "core/numeric/kernel.h"

#include <math.h>

bool lss_axis_is_valid(const lss_axis *axis)
{
    return axis->size >= 4 && axis->high > axis->low && isnormal(lss_axis_density(axis));
}

enum { BATCH = 64 };

/* The four B-splines that are not 0 at the place u of an interval. With v = 1 - u they are
 *
 *     v^3 / 6,    2/3 + u^2 (u/2 - 1),    2/3 + v^2 (v/2 - 1),    u^3 / 6. */
static inline void cubic(double u, double *b)
{
    const lss_quad w = (lss_quad){1, 0, 1, 0} + (lss_quad){-1, 1, -1, 1} * u;
    const lss_quad linear = (lss_quad){1, 0.5, 0.5, 1} * w - (lss_quad){0, 1, 1, 0};
    *(lss_quad *)b =
        w * w * linear * (lss_quad){1.0 / 6, 1, 1, 1.0 / 6} + (lss_quad){0, 2.0 / 3, 2.0 / 3, 0};
}

/* At either end the outer two of the three B-splines there have slopes -1/2 and 1/2. */
static inline void extend(double t, double n_intervals, double *b)
{
    const double above = t > 0 ? t : 0, inside = above < n_intervals ? above : n_intervals;
    const double before = 0.5 * (t - above), after = 0.5 * (above - inside);
    *(lss_quad *)b += (lss_quad){-before, -after, before, after};
}

/* The B-splines at each t, which counts intervals from the low end. The columns are in range
 * whatever t is. */
static inline void evaluate_batch(size_t count, const double *t, double n_intervals,
                                  uint32_t *restrict columns, double *restrict values)
{
    double places[BATCH];
    int64_t outside = 0;
    for (size_t i = 0; i < count; i++) {
        const double above = t[i] > 0 ? t[i] : 0;
        const double inside = above < n_intervals ? above : n_intervals;
        const int interval = (int)(above < n_intervals - 1 ? above : n_intervals - 1);
        columns[i] = (uint32_t)interval;
        places[i] = inside - interval;
        outside |= inside != t[i];
    }
    for (size_t i = 0; i < count; i++)
        cubic(places[i], values + 4 * i);
    for (size_t i = 0; i < count && outside; i++)
        extend(t[i], n_intervals, values + 4 * i);
}

LSS_KERNEL __attribute__((flatten)) static void
evaluate(const lss_axis *axis, size_t count, const double *x, uint32_t *columns, double *values)
{
    const double low = axis->low, period = axis->high - low, density = lss_axis_density(axis);
    const double n_intervals = (double)(axis->size - 3);
    for (size_t first = 0; first < count; first += BATCH) {
        const size_t size = count - first < BATCH ? count - first : BATCH;
        double t[BATCH];
        if (axis->cyclic)
            for (size_t i = 0; i < size; i++) {
                const double turns = (x[first + i] - low) / period;
                t[i] = (turns - floor(turns)) * n_intervals;
            }
        else
            for (size_t i = 0; i < size; i++)
                t[i] = (x[first + i] - low) * density;
        evaluate_batch(size, t, n_intervals, columns + first, values + 4 * first);
    }
}

void lss_bspline_evaluate(const lss_axis *axis, size_t count, const double *x, uint32_t *columns,
                          double *values)
{
    evaluate(axis, count, x, columns, values);
}
