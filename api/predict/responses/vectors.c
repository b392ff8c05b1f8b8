/* Predictions for a response of several columns. */
#include "api/predict/responses/kind.h"
#include "core/numeric/special.h"

#include <math.h>

static lss_status require_hook(const lss_predictor *predictor, bool has_hook, const char *name,
                               lss_error *err)
{
    return has_hook ? LSS_OK
                    : LSS_FAIL(err, LSS_ERROR_DATA, "family %s lacks the callback `%s` for this",
                               predictor->model->design.distribution.family.name, name);
}

static void find_covariance(const lss_distribution *law, lss_view *view, size_t j, size_t l,
                            double *out)
{
    double mean[LSS_BLOCK];
    view->rows.state = law->family.state;
    law->family.comoments(&view->rows, j, l, mean, out);
}

static void deviation(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                      double *out)
{
    find_covariance(law, view, quantity->index, quantity->index, out);
    for (size_t i = 0; i < view->rows.count; i++)
        out[i] = sqrt(out[i]);
}

static void mean(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                 double *out)
{
    double variance[LSS_BLOCK];
    view->rows.state = law->family.state;
    law->family.comoments(&view->rows, quantity->index, quantity->index, out, variance);
}

static void correlation(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                        double *out)
{
    const size_t j = quantity->index, l = (size_t)quantity->argument;
    double of_j[LSS_BLOCK], of_l[LSS_BLOCK];
    find_covariance(law, view, j, j, of_j);
    find_covariance(law, view, l, l, of_l);
    find_covariance(law, view, j, l, out);
    for (size_t i = 0; i < view->rows.count; i++)
        out[i] = out[i] / sqrt(of_j[i]) / sqrt(of_l[i]);
}

static void add_moments(lss_sweep *sweep, lss_quantities *quantities)
{
    const size_t d = sweep->plan.model->design.distribution.outcomes.count;
    lss_arena *arena = &sweep->scratch;
    lss_quantity x = {LSS_QUANTITY_DERIVED, .derive = mean, .range = {-INFINITY, INFINITY}};
    for (x.index = 0; sweep->predictor->settings.mean && x.index < d; x.index++)
        lss_quantities_add(quantities, x, lss_arena_format(arena, "mean%zu", x.index + 1),
                           sweep->result, arena);
    x = (lss_quantity){LSS_QUANTITY_DERIVED, .derive = deviation, .range = {0, INFINITY}};
    for (x.index = 0; x.index < d; x.index++)
        lss_quantities_add(quantities, x, lss_arena_format(arena, "sd%zu", x.index + 1),
                           sweep->result, arena);
    x = (lss_quantity){LSS_QUANTITY_DERIVED, .derive = correlation, .range = {-1, 1}};
    for (x.index = 1; x.index < d; x.index++) {
        for (size_t l = 0; l < x.index; l++) {
            x.argument = (double)l;
            lss_quantities_add(quantities, x,
                               lss_arena_format(arena, "cor%zu_%zu", l + 1, x.index + 1),
                               sweep->result, arena);
        }
    }
}

static lss_status predict(lss_predictor *predictor, const lss_table *data, lss_table **result,
                          lss_error *err)
{
    const bool has_moments = predictor->model->design.distribution.family.comoments;
    return lss_predict_parameters(predictor, data, has_moments ? add_moments : NULL, result, err);
}

/* Gives a view the responses of the batch's rows from `row` on. */
static void observe(lss_view *view, const lss_batch *batch, size_t row, const double **columns)
{
    const lss_response *response = &batch->data->response;
    for (size_t j = 0; j < response->n_columns; j++)
        columns[j] = response->columns[j] + batch->first + row;
    view->rows.y = response->columns[0] + batch->first + row;
    view->rows.columns = columns;
    view->rows.n_columns = response->n_columns;
    view->rows.state = batch->plan.model->design.distribution.family.state;
}

typedef struct {
    double *z[LSS_MAX_PARAMETERS], *pit[LSS_MAX_PARAMETERS];
} residual_columns;

/* Rosenblatt's transformation: under the model, all the z are independent and standard normal. */
static void fill_residuals(lss_batch *batch, const void *user)
{
    const residual_columns *out = user;
    const double *columns[LSS_MAX_PARAMETERS];
    double values[LSS_BLOCK];
    lss_view view;
    lss_view_rows(&view, batch, batch->theta, 0, batch->count);
    observe(&view, batch, 0, columns);
    for (size_t j = 0; j < view.rows.n_columns; j++) {
        batch->plan.model->design.distribution.family.innovation(&view.rows, j, values);
        lss_batch_store(batch, values, out->z[j]);
        for (size_t i = 0; i < batch->count; i++)
            values[i] = erfc(-values[i] / M_SQRT2) / 2;
        lss_batch_store(batch, values, out->pit[j]);
    }
}

static double *new_column(lss_sweep *sweep, const char *stem, size_t j)
{
    const char *name = lss_arena_format(&sweep->scratch, "%s%zu", stem, j + 1);
    return name ? lss_table_new_numbers(sweep->result, name) : NULL;
}

static lss_status residuals(lss_predictor *predictor, const lss_table *data, lss_table **result,
                            lss_error *err)
{
    const lss_distribution *law = &predictor->model->design.distribution;
    lss_sweep sweep;
    residual_columns out;
    lss_status status =
        lss_sweep_begin(&sweep, predictor, data, LSS_NEED_RESPONSE, predictor->settings.keep, err);
    if (status == LSS_OK)
        status = require_hook(predictor, law->family.innovation, "innovation", err);
    for (size_t j = 0; j < law->outcomes.count && status == LSS_OK; j++) {
        out.z[j] = new_column(&sweep, "z", j);
        out.pit[j] = new_column(&sweep, "pit", j);
    }
    if (status == LSS_OK)
        status = lss_sweep_run(&sweep, fill_residuals, &out, err);
    return lss_sweep_end(&sweep, status, result, err);
}

static void score_rows(lss_batch *batch, const void *user)
{
    double *log_score = ((const lss_row_scores *)user)->values[0] + batch->first;
    const lss_family *family = &batch->plan.model->design.distribution.family;
    const double *columns[LSS_MAX_PARAMETERS];
    lss_view view;
    if (batch->n_draws == 0) {
        lss_view_rows(&view, batch, batch->theta, 0, batch->count);
        observe(&view, batch, 0, columns);
        family->log_density(&view.rows, log_score);
        return;
    }
    double log_sum = -INFINITY, value = 0;
    for (size_t d = 0; d < batch->n_draws; d++) {
        lss_view_draws(&view, batch, d, 1);
        observe(&view, batch, 0, columns);
        family->log_density(&view.rows, &value);
        log_sum = lss_log_add_exp(log_sum, value);
    }
    *log_score = log_sum - log((double)batch->n_draws);
}

static lss_status score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                        lss_error *err)
{
    static const char *const names[] = {"log_score", NULL};
    return lss_score_rows(predictor, data, names, score_rows, result, err);
}

static lss_status simulate(lss_predictor *predictor, const lss_table *data, lss_table **result,
                           lss_error *err)
{
    const lss_status status =
        require_hook(predictor, predictor->model->design.distribution.family.draw, "draw", err);
    return status == LSS_OK ? lss_numbers_simulate(predictor, data, result, err) : status;
}

const lss_response_kind lss_kind_vectors = {
    .predict = predict,
    .residuals = residuals,
    .score = score,
    .simulate = simulate,
    .refused = (const char *const[]){"quantiles", "above", "times", NULL},
    .instead = "the prediction has the means, standard deviations and correlations",
};
