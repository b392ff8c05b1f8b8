#include "core/frame/frame.h"

#include "core/base/limits.h"
#include "core/cluster/cluster.h"

#include <lss/family.h>

#include <string.h>

enum { MOST_DISTINCT = LSS_MAX_BASIS_SIZE + 2 };

size_t lss_frame_all_rows(const lss_frame *frame)
{
    return (size_t)lss_cluster_total(frame->cluster, (double)frame->n_rows);
}

void lss_frame_sum(const lss_frame *frame,
                   void (*add)(void *user, size_t first, size_t n_rows, double *sums), void *user,
                   size_t count, double *sums)
{
    for (size_t first = 0; first < frame->n_rows; first += LSS_BLOCK) {
        const size_t left = frame->n_rows - first;
        add(user, first, left < LSS_BLOCK ? left : LSS_BLOCK, sums);
    }
    lss_cluster_sum(frame->cluster, count, sums, NULL); /* A failure stays in the cluster. */
}

/* Distinct values in ascending order, as far as they fit. */
typedef struct {
    size_t count;
    double values[MOST_DISTINCT];
} distinct;

static void note_values(distinct *seen, size_t n, const double *x, size_t limit)
{
    for (size_t i = 0; i < n && seen->count < limit; i++) {
        size_t low = 0, high = seen->count;
        while (low < high) {
            const size_t middle = (low + high) / 2;
            if (seen->values[middle] < x[i])
                low = middle + 1;
            else
                high = middle;
        }
        if (low < seen->count && seen->values[low] == x[i])
            continue;
        memmove(seen->values + low + 1, seen->values + low, (seen->count++ - low) * sizeof *x);
        seen->values[low] = x[i];
    }
}

size_t lss_frame_distinct(const lss_frame *frame, size_t variable, size_t limit)
{
    const size_t most = limit < MOST_DISTINCT ? limit : MOST_DISTINCT;
    distinct seen = {0};
    note_values(&seen, frame->n_rows, frame->values[variable].numbers, most);
    if (frame->cluster) {
        lss_arena scratch = {0};
        lss_error err;
        lss_bytes all = {seen.values, seen.count * sizeof(double)};
        const lss_status status = lss_cluster_gather(frame->cluster, &all, &scratch, &err);
        if (lss_cluster_agree(frame->cluster, status, &err) == LSS_OK)
            note_values(&seen, all.size / sizeof(double), all.data, most);
        lss_arena_free(&scratch);
    }
    return seen.count == MOST_DISTINCT ? limit : seen.count;
}
