/* Quantile residuals (Dunn and Smyth): z = Phi^-1(u), with u uniform on the probabilities that the
 * response fills. Both tails of u are kept as logs, so that a far outlier has a finite z. */
#include "api/predict/observed.h"
#include "api/predict/responses/kind.h"

#include <math.h>

typedef struct residuals {
    uint64_t seed, rows_before;
    double *z, *pit;
    double *y; /* NULL unless it is asked for. */
} residuals;

/* log((1 - u) exp(from) + u exp(to)). */
static double log_between(double from, double to, double u)
{
    return from == to ? to : lss_log_add_exp(log1p(-u) + from, log(u) + to);
}

static void fill(lss_batch *batch, const void *user)
{
    const residuals *r = user;
    lss_rank ranks[LSS_BLOCK];
    lss_observed_ranks(batch, ranks);
    for (size_t i = 0; i < batch->count; i++) {
        const size_t place = lss_batch_place(batch, i);
        lss_random random = lss_row_stream(r->seed, LSS_FOR_RESIDUALS, r->rows_before + place);
        const double u = lss_random_uniform(&random);
        const lss_tails tails = {log_between(ranks[i].from.lower, ranks[i].to.lower, u),
                                 log_between(ranks[i].from.upper, ranks[i].to.upper, u)};
        r->z[place] = lss_normal_score(tails);
        r->pit[place] = tails.lower > 0 ? 1 : exp(tails.lower);
        if (r->y && !ranks[i].censored)
            r->y[place] = batch->data->response.columns[0][batch->first + i];
    }
}

lss_status lss_numbers_residuals(lss_predictor *predictor, const lss_table *data,
                                 lss_table **result, lss_error *err)
{
    lss_sweep sweep;
    lss_status status =
        lss_sweep_begin(&sweep, predictor, data, LSS_NEED_RESPONSE, predictor->settings.keep, err);
    if (status == LSS_OK)
        status = lss_require_distribution(predictor->model, "quantile residuals", err);
    if (status == LSS_OK) {
        residuals r = {predictor->settings.seed, .rows_before = predictor->so_far.residual_rows};
        r.z = lss_table_new_numbers(sweep.result, "z");
        r.pit = lss_table_new_numbers(sweep.result, "pit");
        r.y = predictor->settings.observed ? lss_table_new_numbers(sweep.result, "y") : NULL;
        status = lss_sweep_run(&sweep, fill, &r, err);
    }
    if (status == LSS_OK)
        predictor->so_far.residual_rows += data->n_rows;
    return lss_sweep_end(&sweep, status, result, err);
}
