/* Predictions for a response in categories. */
#include "api/predict/responses/kind.h"

#include <math.h>

static void probability(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                        double *out)
{
    lss_view_set_y(view, (double)quantity->index);
    lss_distribution_log_density(law, &view->rows, out);
    for (size_t i = 0; i < view->rows.count; i++)
        out[i] = exp(out[i]);
}

static void add_probabilities(lss_sweep *sweep, lss_quantities *quantities)
{
    const lss_outcomes *categories = &sweep->plan.model->design.distribution.outcomes;
    for (size_t j = 0; j < categories->count; j++)
        lss_quantities_add(
            quantities,
            (lss_quantity){LSS_QUANTITY_DERIVED, j, .derive = probability, .range = {0, 1}},
            lss_arena_format(&sweep->scratch, "p.%s", categories->names[j]), sweep->result,
            &sweep->scratch);
}

static lss_status predict(lss_predictor *predictor, const lss_table *data, lss_table **result,
                          lss_error *err)
{
    return lss_predict_parameters(predictor, data, add_probabilities, result, err);
}

enum { LOG_SCORE, BRIER, ACCURACY };

/* The Brier score is the sum over the categories of (p_j - [y = j])^2. */
static void score_rows(lss_batch *batch, const void *user)
{
    double *const *scores = ((const lss_row_scores *)user)->values;
    double log_p[LSS_BLOCK], best[LSS_BLOCK];
    lss_view view;
    lss_view_rows(&view, batch, batch->theta, 0, batch->count);
    for (size_t j = 0; j < batch->law.outcomes.count; j++) {
        lss_view_set_y(&view, (double)j);
        lss_distribution_log_density(&batch->law, &view.rows, log_p);
        for (size_t i = 0, row = batch->first; i < batch->count; i++, row++) {
            const bool is_observed = batch->data->response.columns[0][row] == (double)j;
            const double miss = exp(log_p[i]) - is_observed;
            scores[BRIER][row] += miss * miss;
            if (is_observed)
                scores[LOG_SCORE][row] = log_p[i];
            if (j == 0 || log_p[i] > best[i]) {
                best[i] = log_p[i];
                scores[ACCURACY][row] = is_observed;
            }
        }
    }
}

static lss_status score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                        lss_error *err)
{
    static const char *const names[] = {"log_score", "brier", "accuracy", NULL};
    return lss_score_rows(predictor, data, names, score_rows, result, err);
}

/* Draws the categories' numbers, and then names them. */
static lss_status simulate(lss_predictor *predictor, const lss_table *data, lss_table **result,
                           lss_error *err)
{
    const lss_status status = lss_numbers_simulate(predictor, data, result, err);
    if (status != LSS_OK)
        return status;
    const lss_outcomes *categories = &predictor->model->design.distribution.outcomes;
    lss_table *table = *result;
    const char **texts = LSS_NEW(&table->arena, const char *, categories->count);
    for (size_t j = 0; texts && j < categories->count; j++)
        texts[j] = lss_arena_text(&table->arena, categories->names[j]);
    for (size_t c = predictor->settings.keep.count; c < table->n_columns; c++) {
        lss_column *column = &table->columns[c];
        uint32_t *codes = LSS_NEW(&table->arena, uint32_t, table->n_rows);
        for (size_t i = 0; codes && i < table->n_rows; i++)
            codes[i] = isnan(column->numbers[i]) ? LSS_GAP : (uint32_t)column->numbers[i];
        *column = (lss_column){column->name,   LSS_COLUMN_TEXT,
                               .codes = codes, .n_texts = categories->count,
                               .texts = texts, .ordered = true};
    }
    return lss_hand_over(LSS_OK, result, err);
}

const lss_response_kind lss_kind_categories = {
    .predict = predict,
    .residuals = lss_numbers_residuals,
    .score = score,
    .simulate = simulate,
    .refused = (const char *const[]){"mean", "sd", "quantiles", "above", "times", NULL},
    .instead = "the prediction has the probability of each category",
};
