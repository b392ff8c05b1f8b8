/* What a fit over several ranks checks before it starts. */
#ifndef LSS_API_FIT_CLUSTER_H
#define LSS_API_FIT_CLUSTER_H

#include "api/fit/spec.h"
#include "core/cluster/cluster.h"

/** Refuses every option that is not known to work there, and requires that all ranks have the same
 *  specification and the same columns. Without a cluster there is nothing to check. */
lss_status lss_spec_check_for_cluster(const lss_spec *spec, const lss_table *table,
                                      lss_cluster *cluster, lss_error *err);

#endif
