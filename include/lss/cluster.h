/* Fitting one model to rows that lie in several processes, called ranks.
 *
 * The library has no network code: the caller supplies two collective operations, from MPI for
 * instance. With a cluster in its context, every rank makes the same calls in the same order.
 * lss_table_read and lss_reader_next give each rank its share of the files that a pattern matches.
 * lss_model_fit takes each rank's own rows, and gives every rank the same model of all of them. */
#ifndef LSS_CLUSTER_H
#define LSS_CLUSTER_H

#include <lss/context.h>
#include <lss/status.h>

#include <stddef.h>

/** Each operation is entered by all ranks with the same length, on the thread that called the
 *  library, and returns 0 for success. */
typedef struct lss_collectives {
    size_t rank, n_ranks;
    void *user;
    /** Replaces each value by its sum over the ranks, with the same bits on all of them. */
    int (*sum)(void *user, double *values, size_t count);
    /** Fills `all` with the `size` bytes of each rank, in the order of the ranks. */
    int (*gather)(void *user, const void *own, size_t size, void *all);
} lss_collectives;

typedef struct lss_cluster lss_cluster;

/** The table of operations is copied. Nothing is exchanged yet. */
LSS_API lss_status lss_cluster_create(const lss_collectives *collectives, lss_cluster **cluster,
                                      lss_error *err);
LSS_API void lss_cluster_free(lss_cluster *cluster);

/** The cluster must outlive its use by the context. NULL returns to a single process. */
LSS_API void lss_context_set_cluster(lss_context *context, lss_cluster *cluster);

/** Shares an outcome. If any rank passes a failure, with its message in `err`, every rank gets that
 *  of the lowest such rank, here or in the library call that it is waiting in. The cluster then
 *  stays failed, and exchanges nothing more. So a rank that ends its work with this call, whatever
 *  went wrong, leaves none waiting. Without a cluster it returns `status`. */
LSS_API lss_status lss_cluster_agree(lss_cluster *cluster, lss_status status, lss_error *err);

#endif
