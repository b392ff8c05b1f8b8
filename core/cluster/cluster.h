/* Exchanges between the ranks of a cluster. Every function takes NULL for a single process, where
 * the own values are the whole.
 *
 * An exchange opens with a roll call of 32 bytes a rank, which a rank that has failed elsewhere
 * answers from lss_cluster_agree. So all ranks learn of a failure at the same moment, and none is
 * left in a transfer. From then on exchanges leave the own values, and return the failure. */
#ifndef LSS_CORE_CLUSTER_H
#define LSS_CORE_CLUSTER_H

#include "core/base/arena.h"

#include <lss/cluster.h>

#include <stdint.h>

size_t lss_cluster_rank(const lss_cluster *cluster);
size_t lss_cluster_size(const lss_cluster *cluster);

/** The failure that the ranks have learnt of, if any. It exchanges nothing. */
lss_status lss_cluster_status(const lss_cluster *cluster, lss_error *err);

/** Fails for something that needs all the rows in one process. */
lss_status lss_cluster_refuse(const char *what, lss_error *err);

/** Continues a 64-bit FNV-1a hash, which starts from LSS_EMPTY_HASH. */
uint64_t lss_hash_bytes(uint64_t hash, const void *bytes, size_t size);
#define LSS_EMPTY_HASH UINT64_C(0xcbf29ce484222325)

/** Declares that all ranks hold these same bytes. The next exchange fails if they do not. */
void lss_cluster_vouch(lss_cluster *cluster, const void *bytes, size_t size);
void lss_cluster_vouch_text(lss_cluster *cluster, const char *text);

/** Checks that at once, and fails with `message` if they differ. */
lss_status lss_cluster_compare(lss_cluster *cluster, const char *message, lss_error *err);

/** Of one number from each rank. These cost only the roll call. */
double lss_cluster_total(lss_cluster *cluster, double value);
double lss_cluster_max(lss_cluster *cluster, double value);
double lss_cluster_min(lss_cluster *cluster, double value);

/** The sum of `count` over the lower ranks. */
size_t lss_cluster_offset(lss_cluster *cluster, size_t count);

/** Replaces each value by its sum over the ranks. */
lss_status lss_cluster_sum(lss_cluster *cluster, size_t count, double *values, lss_error *err);

/** Several arrays in one transfer: pack each, sum them, and unpack them in the same order. The
 *  roll call meanwhile replaces `largest` by its maximum. These three need a cluster. */
void lss_cluster_pack(lss_cluster *cluster, size_t count, const double *values);
lss_status lss_cluster_sum_packed(lss_cluster *cluster, double *largest, lss_error *err);
void lss_cluster_unpack(lss_cluster *cluster, size_t count, double *values);

typedef struct lss_bytes {
    const void *data;
    size_t size;
} lss_bytes;

/** Replaces the own bytes by those of all ranks, one after another, in the arena. */
lss_status lss_cluster_gather(lss_cluster *cluster, lss_bytes *bytes, lss_arena *arena,
                              lss_error *err);

#endif
