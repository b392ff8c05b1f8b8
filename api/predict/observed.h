/* Where the observed responses lie in their predictive distributions. */
#ifndef LSS_API_OBSERVED_H
#define LSS_API_OBSERVED_H

#include "api/predict/view.h"
#include "core/numeric/special.h"

/** A response fills the probabilities from F(from) to F(to). The two differ at a point mass and
 *  in a censored row. */
typedef struct lss_rank {
    lss_tails from, to;
    bool censored; /**< By its own bounds; a limit of the model is a point mass instead. */
} lss_rank;

/** Makes a view of the batch's rows with their responses, as the model would record them. */
void lss_view_observed(lss_view *view, const lss_batch *batch);

void lss_observed_ranks(const lss_batch *batch, lss_rank *ranks);

#endif
