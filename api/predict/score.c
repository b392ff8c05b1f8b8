/* Scores of a model on observed rows. Each row is scored alone and the sums run in the order of
 * the rows, so neither threads nor pieces change a bit. */
#include "api/predict/mixture.h"
#include "api/predict/observed.h"
#include "api/predict/responses/kind.h"

#include <math.h>
#include <string.h>

static const double default_level = 0.95;

enum { LOG_DENSITY, CRPS, COVERED };

/* Whether the response is between the two quantiles, ends included. For a censored row it is the
 * probability of that under the model. */
static double coverage(lss_rank rank, double level)
{
    const double low = (1 - level) / 2, high = (1 + level) / 2;
    const double from = exp(rank.from.lower), to = exp(rank.to.lower);
    if (isnan(from) || isnan(to))
        return NAN;
    if (rank.censored && to > from)
        return fmax(0, fmin(to, high) - fmax(from, low)) / (to - from);
    return to >= low && from < high;
}

static void fill(lss_batch *batch, const void *user)
{
    const lss_row_scores *scores = user;
    const size_t first = batch->first, bytes = batch->count * sizeof(double);
    for (size_t k = 0; k < batch->law.family.n_parameters; k++)
        memcpy(batch->likelihood.eta[k], batch->eta[k], bytes);
    lss_likelihood_evaluate(&batch->likelihood, &batch->data->response, first, batch->count,
                            (lss_demand){0});
    memcpy(scores->values[LOG_DENSITY] + first, batch->likelihood.loglik, bytes);
    if (batch->law.family.flags & LSS_LOSS) {
        for (size_t i = first; i < first + batch->count; i++)
            scores->values[LOG_DENSITY][i] *= -1;
        return;
    }
    lss_view view;
    lss_rank ranks[LSS_BLOCK];
    lss_observed_ranks(batch, ranks);
    lss_view_observed(&view, batch);
    for (size_t i = 0; i < batch->count; i++) {
        scores->values[COVERED][first + i] = coverage(ranks[i], scores->level);
        if (ranks[i].censored)
            view.y[i] = NAN; /* Which makes its CRPS NAN: the score needs the value itself. */
    }
    lss_batch_crps(batch, &view, scores->values[CRPS] + first);
}

static void add_rows(const lss_data *data, const lss_row_scores *scores, lss_score_sums *sums)
{
    sums->n_dropped += (double)data->n_dropped;
    for (size_t i = 0; i < data->frame.n_rows; i++) {
        const double weight = data->frame.weights[i];
        sums->n += weight;
        for (size_t j = 0; j < LSS_MOST_SCORES && weight > 0; j++)
            sums->values[j] += weight * scores->values[j][i];
    }
}

static void add_value(lss_table *table, const char *name, double value)
{
    double *column = lss_table_new_numbers(table, name);
    if (column)
        column[0] = value;
}

lss_status lss_score_table(const lss_predictor *predictor, const char *const *names,
                           lss_table **result, lss_error *err)
{
    const lss_score_sums *sums = &predictor->so_far.scores;
    const lss_status status = lss_table_create(1, result, err);
    if (status != LSS_OK)
        return status;
    add_value(*result, "n", sums->n);
    add_value(*result, "n_dropped", sums->n_dropped);
    for (size_t j = 0; j < LSS_MOST_SCORES && names[j]; j++)
        add_value(*result, names[j], sums->values[j] / sums->n);
    return lss_hand_over(LSS_OK, result, err);
}

static double level_of(const lss_predictor *predictor)
{
    return isnan(predictor->settings.level) ? default_level : predictor->settings.level;
}

lss_status lss_score_rows(lss_predictor *predictor, const lss_table *data, const char *const *names,
                          lss_batch_task *task, lss_table **result, lss_error *err)
{
    lss_sweep sweep;
    lss_status status =
        lss_sweep_begin(&sweep, predictor, data, LSS_NEED_RESPONSE, (lss_words){0}, err);
    sweep.plan.likelihood = task == fill;
    lss_row_scores scores = {.level = level_of(predictor)};
    for (size_t j = 0; j < LSS_MOST_SCORES && status == LSS_OK; j++)
        scores.values[j] = LSS_NEW(&sweep.scratch, double, sweep.data.frame.n_rows);
    if (status == LSS_OK)
        status = lss_sweep_run(&sweep, task, &scores, err);
    if (status == LSS_OK) {
        add_rows(&sweep.data, &scores, &predictor->so_far.scores);
        lss_table_free(sweep.result);
        status = lss_score_table(predictor, names, &sweep.result, err);
    }
    return lss_sweep_end(&sweep, status, result, err);
}

lss_status lss_numbers_score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                             lss_error *err)
{
    static const char *const of_law[] = {"log_score", "crps", "coverage", NULL};
    static const char *const of_loss[] = {"loss", NULL};
    const bool is_loss = predictor->model->design.distribution.family.flags & LSS_LOSS;
    const lss_status status =
        lss_score_rows(predictor, data, is_loss ? of_loss : of_law, fill, result, err);
    if (status == LSS_OK && !is_loss)
        add_value(*result, "level", level_of(predictor));
    return lss_hand_over(status, result, err);
}
