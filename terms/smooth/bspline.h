/* Cubic B-splines on equal intervals. */
#ifndef LSS_TERMS_BSPLINE_H
#define LSS_TERMS_BSPLINE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** `size` B-splines on size - 3 equal intervals from `low` to `high`. They sum to 1 everywhere.
 *  Beyond the ends they go on linearly, or start again if the axis is cyclic. */
typedef struct lss_axis {
    double low, high;
    size_t size;
    bool cyclic;
} lss_axis;

/** The intervals per unit of x. */
static inline double lss_axis_density(const lss_axis *axis)
{
    return (double)(axis->size - 3) / (axis->high - axis->low);
}

/** Whether the range is one that can be divided into intervals. */
bool lss_axis_is_valid(const lss_axis *axis);

/** For each x, the first of the four B-splines that do not vanish there, and their values. */
void lss_bspline_evaluate(const lss_axis *axis, size_t count, const double *x, uint32_t *columns,
                          double *values);

#endif
