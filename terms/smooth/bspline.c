#include "terms/smooth/bspline.h"

#include "core/numeric/kernel.h"

#include <math.h>

bool lss_axis_is_valid(const lss_axis *axis)
{
    return axis->size >= 4 && axis->high > axis->low && isnormal(lss_axis_density(axis));
}

/* The B-splines at t, which counts intervals from the low end. Returns the interval, which is in
 * range whatever t is. */
static inline uint32_t cubic(double t, double n_intervals, double *restrict b)
{
    const double above = t > 0 ? t : 0, inside = above < n_intervals ? above : n_intervals;
    const int interval = (int)(inside < n_intervals - 1 ? inside : n_intervals - 1);
    const double u = inside - interval, v = 1 - u;
    /* At either end the outer two of the three B-splines there have slopes -1/2 and 1/2. */
    const double before = 0.5 * (t - above), after = 0.5 * (above - inside);
    b[0] = v * v * v * (1.0 / 6) - before;
    b[1] = 2.0 / 3 + u * u * (0.5 * u - 1) - after;
    b[2] = 2.0 / 3 + v * v * (0.5 * v - 1) + before;
    b[3] = u * u * u * (1.0 / 6) + after;
    return (uint32_t)interval;
}

LSS_KERNEL static void evaluate_open(const lss_axis *axis, size_t count, const double *restrict x,
                                     uint32_t *restrict columns, double *restrict values)
{
    const double low = axis->low, density = lss_axis_density(axis);
    const double n_intervals = (double)(axis->size - 3);
    for (size_t i = 0; i < count; i++)
        columns[i] = cubic((x[i] - low) * density, n_intervals, values + 4 * i);
}

LSS_KERNEL static void evaluate_cyclic(const lss_axis *axis, size_t count, const double *restrict x,
                                       uint32_t *restrict columns, double *restrict values)
{
    const double low = axis->low, period = axis->high - low;
    const double n_intervals = (double)(axis->size - 3);
    for (size_t i = 0; i < count; i++) {
        const double turns = (x[i] - low) / period;
        columns[i] = cubic((turns - floor(turns)) * n_intervals, n_intervals, values + 4 * i);
    }
}

void lss_bspline_evaluate(const lss_axis *axis, size_t count, const double *x, uint32_t *columns,
                          double *values)
{
    if (axis->cyclic)
        evaluate_cyclic(axis, count, x, columns, values);
    else
        evaluate_open(axis, count, x, columns, values);
}
