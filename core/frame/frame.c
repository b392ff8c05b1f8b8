#include "core/frame/frame.h"

#include "core/base/limits.h"

#include <lss/family.h>

#include <string.h>

void lss_frame_sum(const lss_frame *frame,
                   void (*add)(void *user, size_t first, size_t n_rows, double *sums), void *user,
                   size_t count, double *sums)
{
    (void)count; /* Only a sum over several machines needs it. */
    for (size_t first = 0; first < frame->n_rows; first += LSS_BLOCK) {
        const size_t left = frame->n_rows - first;
        add(user, first, left < LSS_BLOCK ? left : LSS_BLOCK, sums);
    }
}

size_t lss_frame_distinct(const lss_frame *frame, size_t variable, size_t limit)
{
    enum { MOST = LSS_MAX_BASIS_SIZE + 1 };
    const double *x = frame->values[variable].numbers;
    double seen[MOST]; /* Ascending. */
    size_t count = 0;
    for (size_t i = 0; i < frame->n_rows && count < limit; i++) {
        size_t low = 0, high = count;
        while (low < high) {
            const size_t middle = (low + high) / 2;
            if (seen[middle] < x[i])
                low = middle + 1;
            else
                high = middle;
        }
        if (low < count && seen[low] == x[i])
            continue;
        if (count == MOST)
            return limit;
        memmove(seen + low + 1, seen + low, (count++ - low) * sizeof *seen);
        seen[low] = x[i];
    }
    return count;
}
