/* The posterior predictive distribution of one row, F(y) = mean over draws d of F(y | theta_d),
 * written as a family. Its quantiles, censoring and CRPS are then derived like any other's. */
#ifndef LSS_API_PREDICT_MIXTURE_H
#define LSS_API_PREDICT_MIXTURE_H

#include "api/predict/view.h"

/** The law of the batch's one row when its parameters are one of the draws, at random. */
lss_distribution lss_mixture_of_draws(const lss_batch *batch);

/** The CRPS of the view's rows under the batch's law. Its integral takes hundreds of CDFs of each
 *  draw, so it uses 100 evenly spaced draws, and the batch must be loaded anew afterwards. */
void lss_batch_crps(lss_batch *batch, const lss_view *view, double *out);

#endif
