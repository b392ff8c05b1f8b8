#include "optimizers/resampling/loss.h"

#include <math.h>

lss_status lss_scorer_init(lss_scorer *scorer, const lss_design *design, const lss_data *data,
                           const lss_options *options, lss_arena *arena, lss_error *err)
{
    static const char *const kinds[] = {"deviance", "misclassification", NULL};
    const lss_family *family = &design->distribution.family;
    lss_option_reader in = {options, err, LSS_OK};
    scorer->data = data;
    scorer->kind = (lss_loss_kind)lss_read_choice(&in, "cv-loss", LSS_LOSS_DEVIANCE, kinds);
    if (scorer->kind == LSS_LOSS_MISCLASSIFICATION &&
        !(family->flags & (LSS_TRIALS | LSS_CATEGORIES)))
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "misclassification needs a binomial or categorical response, which family "
                        "%s does not have; use cv-loss deviance",
                        family->name);
    lss_status status = in.status;
    if (status == LSS_OK)
        status = lss_block_init(&scorer->block, design, lss_block_rows(data->frame.n_rows, 0),
                                arena, err);
    return status == LSS_OK
               ? lss_likelihood_init(&scorer->likelihood, &design->distribution, arena, err)
               : status;
}

/* Counts a row as wrong if another category is more probable, or as probable and earlier. */
static void misclassify_categories(lss_scorer *scorer, size_t first, double *losses)
{
    lss_likelihood *rows = &scorer->likelihood;
    const size_t count = scorer->block.count;
    const double *y = scorer->data->response.columns[0] + first;
    double category[LSS_BLOCK], best[LSS_BLOCK];
    const double *const columns[] = {category};
    for (size_t c = 0; c < rows->distribution->outcomes.count; c++) {
        for (size_t i = 0; i < count; i++)
            category[i] = (double)c;
        lss_likelihood_evaluate(rows, &(lss_response){.n_columns = 1, .columns = columns}, 0, count,
                                (lss_demand){0});
        for (size_t i = 0; i < count; i++)
            if (c == 0 || rows->loglik[i] > best[i]) {
                best[i] = rows->loglik[i];
                losses[i] = y[i] != category[i];
            }
    }
}

static void score_block(lss_scorer *scorer, const double *amplitudes, size_t first, double *losses)
{
    const lss_design *design = scorer->block.design;
    const lss_response *response = &scorer->data->response;
    const size_t count = lss_block_rows(scorer->data->frame.n_rows, first);
    lss_likelihood *rows = &scorer->likelihood;
    lss_block_evaluate(&scorer->block, (lss_range){0, design->n_terms}, scorer->data->frame.values,
                       first, count);
    for (size_t k = 0; k < design->n_parameters; k++)
        lss_block_predictor(&scorer->block, k, amplitudes, rows->eta[k]);
    lss_likelihood_evaluate(rows, response, first, count, (lss_demand){0});

    if (scorer->kind == LSS_LOSS_DEVIANCE) {
        for (size_t i = 0; i < count; i++)
            losses[i] = -2 * rows->loglik[i];
    } else if (design->distribution.family.flags & LSS_CATEGORIES) {
        misclassify_categories(scorer, first, losses);
    } else {
        for (size_t i = 0; i < count; i++) {
            const double successes = response->columns[0][first + i];
            const double trials = response->trials ? response->trials[first + i] : 1;
            losses[i] = rows->theta[0][i] > 0.5 ? trials - successes : successes;
        }
    }
}

lss_loss lss_scorer_loss(lss_scorer *scorer, const double *amplitudes)
{
    const lss_data *data = scorer->data;
    const size_t n_rows = data->frame.n_rows;
    lss_loss loss = {0};
    double losses[LSS_BLOCK] = {0}, of_unit = 0;
    for (size_t i = 0; i < n_rows; i++) {
        if (i % LSS_BLOCK == 0)
            score_block(scorer, amplitudes, i, losses);
        of_unit += losses[i % LSS_BLOCK];
        if (data->units && i + 1 < n_rows && data->units[i + 1] == data->units[i])
            continue;
        const double weight = data->frame.weights[i];
        loss.sum += weight * of_unit;
        loss.squares += weight * of_unit * of_unit;
        loss.n += weight;
        of_unit = 0;
    }
    return loss;
}
