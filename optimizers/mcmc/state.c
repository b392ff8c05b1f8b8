#include "optimizers/mcmc/state.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

lss_status lss_state_init(lss_state *state, const lss_bases *bases, const double *beta,
                          lss_arena *arena, lss_error *err)
{
    const lss_design *design = bases->problem->design;
    const size_t size = design->n_parameters * bases->stride;
    *state = (lss_state){.bases = bases};
    state->beta = LSS_COPY(arena, double, beta, design->n_coefficients);
    state->effects = LSS_NEW(arena, double, bases->panels.room);
    state->sums = LSS_NEW(arena, double, bases->panels.room);
    state->row_loglik = lss_arena_aligned(arena, bases->stride);
    state->eta = lss_arena_aligned(arena, size);
    state->score = lss_arena_aligned(arena, size);
    state->weight = lss_arena_aligned(arena, size);
    lss_status status = lss_arena_status(arena, err);
    if (status == LSS_OK)
        status = lss_likelihood_init(&state->likelihood, &design->distribution, arena, err);
    if (status == LSS_OK) {
        lss_state_predict(state, (lss_range){0, design->n_parameters});
        lss_state_evaluate(state, LSS_WANT_SCORE | LSS_WANT_WEIGHT);
    }
    return status;
}

void lss_state_copy(lss_state *to, const lss_state *from, lss_range parameters)
{
    const size_t stride = from->bases->stride, first = parameters.first * stride;
    memcpy(to->beta, from->beta, from->bases->problem->design->n_coefficients * sizeof *to->beta);
    memcpy(to->eta + first, from->eta + first, (parameters.end * stride - first) * sizeof *to->eta);
}

void lss_state_predict_from(lss_state *state, lss_range parameters, const double *amplitudes)
{
    const lss_bases *bases = state->bases;
    for (size_t k = parameters.first; k < parameters.end; k++)
        for (size_t b = 0; b < bases->n_blocks; b++)
            lss_block_predictor(&bases->blocks[b], k, amplitudes,
                                state->eta + k * bases->stride + b * LSS_BLOCK);
}

void lss_state_predict(lss_state *state, lss_range parameters)
{
    const lss_bases *bases = state->bases;
    for (size_t k = parameters.first; k < parameters.end; k++) {
        const lss_panel *first = bases->panels.items + bases->panels.of_parameter[k].first;
        const lss_panel *end = bases->panels.items + bases->panels.of_parameter[k].end;
        for (const lss_panel *panel = first; panel < end; panel++)
            lss_panel_take(panel, state->beta, state->effects);
        for (size_t b = 0; b < bases->n_blocks; b++) {
            double *eta = state->eta + k * bases->stride + b * LSS_BLOCK;
            memset(eta, 0, bases->blocks[b].count * sizeof *eta);
            for (const lss_panel *panel = first; panel < end; panel++)
                lss_panel_add_effect(panel, state->effects, b, eta);
        }
    }
}

static void evaluate_block(lss_state *state, size_t b, unsigned want)
{
    const lss_problem *problem = state->bases->problem;
    const size_t n_parameters = problem->design->n_parameters, first = b * LSS_BLOCK;
    lss_likelihood *rows = &state->likelihood;
    rows->loglik = state->row_loglik + first;
    for (size_t k = 0; k < n_parameters; k++) {
        const size_t place = k * state->bases->stride + first;
        rows->eta[k] = state->eta + place;
        rows->score[k] = state->score + place;
        rows->weight[k] = state->weight + place;
    }
    lss_likelihood_evaluate(rows, &problem->data->response, first, state->bases->blocks[b].count,
                            (lss_demand){want, 0, want ? n_parameters : 0});
}

void lss_state_evaluate(lss_state *state, unsigned want)
{
    const lss_problem *problem = state->bases->problem;
    for (size_t b = 0; b < state->bases->n_blocks; b++)
        evaluate_block(state, b, want);
    const double sum = lss_dot(problem->data->frame.n_rows, problem->weights, state->row_loglik);
    state->loglik = isfinite(sum) ? sum : -INFINITY;
}

void lss_state_gradient(const lss_state *state, lss_range parameters, double *gradient)
{
    const lss_bases *bases = state->bases;
    const lss_panels *panels = &bases->panels;
    for (size_t k = parameters.first; k < parameters.end; k++) {
        for (size_t b = 0; b < bases->n_blocks; b++)
            lss_panels_add_transposed(panels, k, b, bases->weights,
                                      state->score + k * bases->stride + b * LSS_BLOCK,
                                      state->sums);
        for (size_t i = panels->of_parameter[k].first; i < panels->of_parameter[k].end; i++)
            lss_panel_collect(&panels->items[i], state->sums, gradient);
    }
}

void lss_state_information(lss_state *state, double *information)
{
    const lss_problem *problem = state->bases->problem;
    const lss_likelihood *rows = &state->likelihood;
    const size_t n_parameters = problem->design->n_parameters;
    memset(information, 0, lss_pair(n_parameters, 0) * sizeof *information);
    for (size_t b = 0; b < state->bases->n_blocks; b++) {
        evaluate_block(state, b, LSS_WANT_SCORE | LSS_WANT_WEIGHT | LSS_WANT_CURVATURE);
        for (size_t k = 0; k < n_parameters; k++)
            for (size_t l = 0; l <= k; l++)
                information[lss_pair(k, l)] +=
                    lss_dot(state->bases->blocks[b].count, problem->weights + b * LSS_BLOCK,
                            k == l ? rows->weight[k] : rows->curvature[lss_pair(k, l)]) /
                    problem->n;
    }
}
