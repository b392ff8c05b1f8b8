/* Warnings about an optimum that is not an ordinary one. */
#ifndef LSS_API_DIAGNOSE_H
#define LSS_API_DIAGNOSE_H

#include "api/fit/curvature.h"

/** Adds the warnings, and may mark the result as not converged. */
lss_status lss_diagnose(const lss_curvature *curvature, lss_result *result, bool *on_boundary,
                        lss_error *err);

/** Says that the fit has not converged, and why if that shows without its curvature. */
void lss_warn_unconverged(const lss_problem *problem, const lss_result *result);

#endif
