/* Scores of a model on observed rows. Each row is scored alone and the sums run in the order of
 * the rows, so neither threads nor pieces change a bit. */
#include "api/predict/observed.h"
#include "api/predict/predictor.h"

#include <math.h>
#include <string.h>

static const double default_level = 0.95;

/* Per row of the frame. */
typedef struct row_scores {
    double level;
    double *log_density, *crps, *covered;
} row_scores;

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
    const row_scores *scores = user;
    const size_t first = batch->first, bytes = batch->count * sizeof(double);
    for (size_t k = 0; k < batch->law.family.n_parameters; k++)
        memcpy(batch->likelihood.eta[k], batch->eta[k], bytes);
    lss_likelihood_evaluate(&batch->likelihood, &batch->data->response, first, batch->count,
                            (lss_demand){0});
    memcpy(scores->log_density + first, batch->likelihood.loglik, bytes);
    if (batch->law.family.flags & LSS_LOSS)
        return;
    lss_view view;
    lss_rank ranks[LSS_BLOCK];
    lss_observed_ranks(batch, ranks);
    lss_view_observed(&view, batch);
    for (size_t i = 0; i < batch->count; i++) {
        scores->covered[first + i] = coverage(ranks[i], scores->level);
        if (ranks[i].censored)
            view.y[i] = NAN; /* Which makes its CRPS NAN: the score needs the value itself. */
    }
    lss_batch_crps(batch, &view, scores->crps + first);
}

static void add_rows(const lss_data *data, const row_scores *scores, lss_score_sums *sums)
{
    sums->n_dropped += (double)data->n_dropped;
    for (size_t i = 0; i < data->frame.n_rows; i++) {
        const double weight = data->frame.weights[i];
        if (weight == 0)
            continue;
        sums->n += weight;
        sums->log_density += weight * scores->log_density[i];
        sums->crps += weight * scores->crps[i];
        sums->covered += weight * scores->covered[i];
    }
}

static void add_value(lss_table *table, const char *name, double value)
{
    double *column = lss_table_new_numbers(table, name);
    if (column)
        column[0] = value;
}

static void add_scores(const lss_predictor *predictor, double level, lss_table *table)
{
    const lss_score_sums *sums = &predictor->so_far.scores;
    add_value(table, "n", sums->n);
    add_value(table, "n_dropped", sums->n_dropped);
    if (predictor->model->design.distribution.family.flags & LSS_LOSS) {
        add_value(table, "loss", -sums->log_density / sums->n);
        return;
    }
    add_value(table, "log_score", sums->log_density / sums->n);
    add_value(table, "crps", sums->crps / sums->n);
    add_value(table, "coverage", sums->covered / sums->n);
    add_value(table, "level", level);
}

lss_status lss_predictor_score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                               lss_error *err)
{
    lss_sweep sweep;
    lss_status status =
        lss_sweep_begin(&sweep, predictor, data, LSS_NEED_RESPONSE, (lss_words){0}, err);
    sweep.plan.likelihood = true;
    const size_t n_rows = status == LSS_OK ? sweep.data.frame.n_rows : 0;
    const row_scores scores = {
        isnan(predictor->settings.level) ? default_level : predictor->settings.level,
        LSS_NEW(&sweep.scratch, double, n_rows),
        LSS_NEW(&sweep.scratch, double, n_rows),
        LSS_NEW(&sweep.scratch, double, n_rows),
    };
    if (status == LSS_OK)
        status = lss_sweep_run(&sweep, fill, &scores, err);
    if (status == LSS_OK) {
        add_rows(&sweep.data, &scores, &predictor->so_far.scores);
        lss_table_free(sweep.result);
        status = lss_table_create(1, &sweep.result, err);
    }
    if (status == LSS_OK)
        add_scores(predictor, scores.level, sweep.result);
    return lss_sweep_end(&sweep, status, result, err);
}
