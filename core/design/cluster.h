/* A design whose rows lie on several ranks. */
#ifndef LSS_CORE_DESIGN_CLUSTER_H
#define LSS_CORE_DESIGN_CLUSTER_H

#include "core/design/design.h"

/** These refuse a family or a response that is not known to work there. Terms need no such check:
 * they learn from the rows only through their frame. */
lss_status lss_family_check_for_cluster(const lss_design_request *request, lss_error *err);
lss_status lss_response_check_for_cluster(const lss_design *design, lss_error *err);

/** lss_distribution_start for the rows of all ranks. A family's starting values are no sums, so the
 *  ranks pool their responses: all of them, or beyond a million an even sample and the extremes. A
 *  single process takes the same sample, so that both reach the optimum by the same way. */
lss_status lss_design_start(const lss_design *design, const lss_data *data, const double *weights,
                            double *eta, lss_error *err);

#endif
