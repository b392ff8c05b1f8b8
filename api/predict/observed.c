#include "api/predict/observed.h"

#include <math.h>

static double as_recorded(const lss_distribution *law, double y)
{
    return fmin(fmax(y, law->censor_lower), law->censor_upper);
}

void lss_view_observed(lss_view *view, const lss_batch *batch)
{
    const double *y = batch->data->response.columns[0] + batch->first;
    lss_view_rows(view, batch, batch->theta, 0, batch->count);
    for (size_t i = 0; i < batch->count; i++)
        view->y[i] = as_recorded(&batch->law, y[i]);
}

static lss_tails latent_tails(const lss_batch *batch, size_t row, double y)
{
    if (isinf(y))
        return y < 0 ? (lss_tails){-INFINITY, 0} : (lss_tails){0, -INFINITY};
    lss_distribution latent = batch->law;
    latent.censor_lower = -INFINITY;
    latent.censor_upper = INFINITY;
    lss_view view;
    lss_tails tails;
    lss_view_rows(&view, batch, batch->theta, row, 1);
    lss_view_set_y(&view, y);
    lss_distribution_log_cdf(&latent, &view.rows, &tails.lower, &tails.upper);
    return tails;
}

void lss_observed_ranks(const lss_batch *batch, lss_rank *ranks)
{
    const lss_response *response = &batch->data->response;
    double lower[2][LSS_BLOCK], upper[2][LSS_BLOCK];
    lss_view view;
    lss_view_observed(&view, batch);
    lss_distribution_log_cdf_before(&batch->law, &view.rows, lower[0], upper[0]);
    lss_distribution_log_cdf(&batch->law, &view.rows, lower[1], upper[1]);
    for (size_t i = 0, row = batch->first; i < batch->count; i++, row++) {
        const double y = response->columns[0][row];
        ranks[i] = (lss_rank){{lower[0][i], upper[0][i]}, {lower[1][i], upper[1][i]}, false};
        if (response->upper && response->upper[row] != y) {
            const lss_event event = lss_distribution_event(&batch->law, y, response->upper[row]);
            ranks[i] = (lss_rank){latent_tails(batch, i, event.low),
                                  latent_tails(batch, i, event.high), true};
        }
    }
}
