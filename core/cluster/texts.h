/* The texts that any rank has. */
#ifndef LSS_CORE_CLUSTER_TEXTS_H
#define LSS_CORE_CLUSTER_TEXTS_H

#include "core/cluster/cluster.h"
#include "core/table/dictionary.h"

/** Fills an empty dictionary with the texts of all ranks, in the order of their first appearance.
 *  Its codes are then the same on every rank. */
lss_status lss_cluster_unite(lss_cluster *cluster, size_t count, const char *const *texts,
                             lss_arena *arena, lss_dictionary *all, lss_error *err);

#endif
