#include "api/predict/view.h"

static void start_view(lss_view *view, const lss_batch *batch, double *const *theta, size_t first,
                       size_t count)
{
    const size_t n_parameters = batch->plan.model->design.n_parameters;
    for (size_t k = 0; k < n_parameters; k++)
        view->theta[k] = theta[k] + first;
    view->columns[0] = view->y;
    view->rows = (lss_rows){.count = count,
                            .y = view->y,
                            .theta = view->theta,
                            .trials = view->trials,
                            .n_parameters = n_parameters,
                            .n_columns = 1,
                            .columns = view->columns};
    lss_view_set_y(view, 0);
}

static double trials_of(const lss_batch *batch, size_t row)
{
    const double *trials = batch->data->response.trials;
    return trials ? trials[batch->first + row] : 1;
}

void lss_view_rows(lss_view *view, const lss_batch *batch, double *const *theta, size_t row,
                   size_t count)
{
    start_view(view, batch, theta, row, count);
    for (size_t i = 0; i < count; i++)
        view->trials[i] = trials_of(batch, row + i);
}

void lss_view_draws(lss_view *view, const lss_batch *batch, size_t draw, size_t count)
{
    const size_t left = batch->n_draws - draw;
    start_view(view, batch, batch->draw_theta, draw, count < left ? count : left);
    for (size_t i = 0; i < view->rows.count; i++)
        view->trials[i] = trials_of(batch, 0);
}
