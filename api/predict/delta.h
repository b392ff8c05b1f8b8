/* Intervals from the normal approximation to the estimates. */
#ifndef LSS_API_PREDICT_DELTA_H
#define LSS_API_PREDICT_DELTA_H

#include "api/predict/quantity.h"

/** Finds the covariance of the predictors in each row, which lss_delta_intervals needs. */
void lss_delta_prepare(lss_batch *batch, const lss_covariance_index *covariance);

/** Intervals around `values`. */
void lss_delta_intervals(lss_batch *batch, const lss_covariance_index *covariance, double level,
                         const lss_quantity *quantity, const double *values, double *lower,
                         double *upper);

#endif
