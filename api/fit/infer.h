/* What is said about a fit once it stands. */
#ifndef LSS_API_INFER_H
#define LSS_API_INFER_H

#include "core/optimizer/optimizer.h"

/** Fills the result's dispersion, covariance and tests, and warns of an optimum on a boundary or
 *  a likelihood without one. Cost: one row pass. */
lss_status lss_infer(const lss_problem *problem, const lss_fit *fit, lss_result *result,
                     lss_error *err);

#endif
