#include "api/predict/batch.h"

#include "api/predict/mixture.h"

#include <math.h>
#include <string.h>

static double **new_arrays(lss_arena *arena, size_t count, size_t length)
{
    double **arrays = LSS_NEW(arena, double *, count);
    double *values = lss_arena_allocate(arena, count, length * sizeof *values);
    for (size_t j = 0; arrays && values && j < count; j++)
        arrays[j] = values + j * length;
    return arrays;
}

lss_status lss_batch_init(lss_batch *batch, const lss_batch_plan *plan, size_t n_rows,
                          lss_arena *arena, lss_error *err)
{
    const lss_model *model = plan->model;
    const lss_design *design = &model->design;
    const size_t n = design->n_parameters;
    const bool posterior = lss_model_is_posterior(model);
    const bool by_draw = posterior || (plan->intervals && lss_model_has_draws(model));
    *batch = (lss_batch){
        .plan = *plan,
        .capacity = by_draw || n_rows < 1 ? 1
                    : n_rows < LSS_BLOCK  ? n_rows
                                          : LSS_BLOCK,
        .n_draws = by_draw ? model->result.draws.extras.n_rows : 0,
        .impossible = SIZE_MAX,
    };
    batch->law = posterior ? lss_mixture_of_draws(batch) : design->distribution;
    batch->eta = new_arrays(arena, n, batch->capacity);
    batch->theta = new_arrays(arena, n, batch->capacity);
    batch->draw_eta = new_arrays(arena, n, batch->n_draws);
    batch->draw_theta = new_arrays(arena, n, batch->n_draws);
    batch->draw_values = LSS_NEW(arena, double, batch->n_draws);
    if (plan->intervals && !by_draw) {
        batch->moved_theta = new_arrays(arena, n, batch->capacity);
        batch->gradient = new_arrays(arena, n, batch->capacity);
        batch->eta_covariance = new_arrays(arena, n * (n + 1) / 2, batch->capacity);
    }
    batch->combinations = LSS_NEW(arena, lss_combination, n);
    for (size_t k = 0; batch->combinations && k < n; k++)
        batch->combinations[k] = lss_combination_room(design, design->predictors[k].terms, arena);
    lss_status status = lss_block_init(&batch->block, design, batch->capacity, arena, err);
    if (status == LSS_OK)
        status = lss_averager_init(&batch->averager, design, arena, err);
    if (status == LSS_OK && plan->likelihood)
        status = lss_likelihood_init(&batch->likelihood, &batch->law, arena, err);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

static bool is_averaged(const lss_batch *batch, size_t term, size_t row)
{
    return batch->plan.average &&
           lss_has_unseen_level(&batch->plan.model->design, term, batch->data->frame.values,
                                batch->first + row);
}

const lss_combination *lss_batch_combine(lss_batch *batch, size_t parameter, lss_range terms,
                                         size_t row)
{
    lss_combination *c = &batch->combinations[parameter];
    c->count = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        if (batch->plan.excluded[t])
            continue;
        if (is_averaged(batch, t, row))
            lss_append_average(&batch->averager, t, batch->data->frame.values, batch->first + row,
                               c);
        else
            c->count +=
                lss_block_row(&batch->block, t, row, c->columns + c->count, c->weights + c->count);
    }
    size_t kept = 0;
    for (size_t j = 0; j < c->count; j++) {
        c->columns[kept] = c->columns[j];
        c->weights[kept] = c->weights[j];
        kept += c->weights[j] != 0;
    }
    c->count = kept;
    return c;
}

void lss_batch_add_effect(lss_batch *batch, size_t term, double *out)
{
    const lss_model *model = batch->plan.model;
    const double *amplitudes = model->result.amplitudes;
    if (!batch->plan.average) {
        lss_block_add_effect(&batch->block, term, amplitudes, out);
        return;
    }
    double before[LSS_BLOCK];
    memcpy(before, out, batch->count * sizeof *out);
    lss_block_add_effect(&batch->block, term, amplitudes, out);
    for (size_t i = 0; i < batch->count; i++) {
        if (is_averaged(batch, term, i)) {
            const lss_combination *c = lss_batch_combine(batch, model->design.terms[term].parameter,
                                                         (lss_range){term, term + 1}, i);
            out[i] = before[i] + lss_combination_value(c, amplitudes);
        }
    }
}

/* Returns the position of the first value out of range, or `count`. */
static size_t invert(const lss_distribution *distribution, size_t k, size_t count,
                     const double *eta, double *theta)
{
    const lss_parameter *range = &distribution->family.parameters[k];
    lss_link_invert(&distribution->links[k], count, eta, theta, NULL, NULL);
    size_t first = count;
    for (size_t i = count; i-- > 0;) {
        if (!(theta[i] > range->lower && theta[i] < range->upper)) {
            theta[i] = NAN;
            first = i;
        }
    }
    return first;
}

/* Returns like `invert`, for the batch's rows. */
static size_t load_parameter(lss_batch *batch, size_t k)
{
    const lss_model *model = batch->plan.model;
    const lss_distribution *distribution = &model->design.distribution;
    const lss_range terms = model->design.predictors[k].terms;
    memset(batch->eta[k], 0, batch->count * sizeof(double));
    for (size_t t = terms.first; t < terms.end; t++) {
        if (!batch->plan.excluded[t]) {
            lss_block_evaluate(&batch->block, (lss_range){t, t + 1}, batch->data->frame.values,
                               batch->first, batch->count);
            lss_batch_add_effect(batch, t, batch->eta[k]);
        }
    }
    const size_t n_draws = batch->n_draws;
    if (n_draws > 0) {
        lss_combination_draws(lss_batch_combine(batch, k, terms, 0), model, batch->draw_eta[k]);
        const bool possible =
            invert(distribution, k, n_draws, batch->draw_eta[k], batch->draw_theta[k]) == n_draws;
        if (lss_model_is_posterior(model)) {
            batch->eta[k][0] = lss_draws_mean(n_draws, batch->draw_eta[k]);
            batch->theta[k][0] = possible ? lss_draws_mean(n_draws, batch->draw_theta[k]) : NAN;
            return possible;
        }
    }
    return invert(distribution, k, batch->count, batch->eta[k], batch->theta[k]);
}

void lss_batch_load(lss_batch *batch, const lss_data *data, size_t first, size_t count)
{
    batch->data = data;
    batch->first = first;
    batch->count = count;
    for (size_t k = 0; k < batch->plan.model->design.n_parameters; k++) {
        const size_t row = load_parameter(batch, k);
        if (row < count && first + row < batch->impossible)
            batch->impossible = first + row;
    }
}

void lss_batch_store(const lss_batch *batch, const double *values, double *column)
{
    for (size_t i = 0; i < batch->count; i++)
        column[lss_batch_place(batch, i)] = values[i];
}
