#include "optimizers/mcmc/state.h"

#include "core/optimizer/fit.h"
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
    state->amplitudes = LSS_NEW(arena, double, design->n_basis);
    state->sums = LSS_NEW(arena, double, design->n_basis);
    state->row_loglik = LSS_NEW(arena, double, bases->stride);
    state->eta = LSS_NEW(arena, double, size);
    state->score = LSS_NEW(arena, double, size);
    state->weight = LSS_NEW(arena, double, size);
    lss_status status = lss_arena_status(arena, err);
    if (status == LSS_OK)
        status = lss_likelihood_init(&state->likelihood, &design->distribution, arena, err);
    if (status == LSS_OK) {
        lss_amplitudes_of(design, beta, state->amplitudes);
        lss_state_predict_from(state, (lss_range){0, design->n_parameters}, state->amplitudes);
        lss_state_evaluate(state, LSS_WANT_SCORE | LSS_WANT_WEIGHT);
    }
    return status;
}

void lss_state_copy(lss_state *to, const lss_state *from)
{
    const lss_design *design = from->bases->problem->design;
    memcpy(to->beta, from->beta, design->n_coefficients * sizeof *to->beta);
    memcpy(to->eta, from->eta, design->n_parameters * from->bases->stride * sizeof *to->eta);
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
    const lss_design *design = state->bases->problem->design;
    for (size_t t = design->predictors[parameters.first].terms.first;
         t < design->predictors[parameters.end - 1].terms.end; t++) {
        const lss_term *term = &design->terms[t];
        double *own = state->amplitudes + term->first_basis;
        if (term->n_coefficients == 0)
            continue;
        memset(own, 0, term->n_basis * sizeof *own);
        lss_sparse_multiply(&term->map, 1, state->beta + term->first_coefficient, own);
    }
    lss_state_predict_from(state, parameters, state->amplitudes);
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

static void set_term_gradient(const lss_state *state, size_t t, double *gradient)
{
    const lss_term *term = &state->bases->problem->design->terms[t];
    double *own = gradient + term->first_coefficient;
    memset(own, 0, term->n_coefficients * sizeof *own);
    lss_sparse_multiply_transposed(&term->map, 1, state->sums + term->first_basis, own);
}

void lss_state_gradient(const lss_state *state, lss_range parameters, double *gradient)
{
    const lss_bases *bases = state->bases;
    const lss_design *design = bases->problem->design;
    double weighted[LSS_BLOCK];
    memset(state->sums, 0, design->n_basis * sizeof *state->sums);
    for (size_t k = parameters.first; k < parameters.end; k++) {
        const lss_range terms = design->predictors[k].terms;
        for (size_t b = 0; b < bases->n_blocks; b++) {
            lss_multiply(bases->blocks[b].count, bases->problem->weights + b * LSS_BLOCK,
                         state->score + k * bases->stride + b * LSS_BLOCK, weighted);
            for (size_t t = terms.first; t < terms.end; t++)
                lss_block_add_transposed(&bases->blocks[b], t, weighted, state->sums);
        }
        for (size_t t = terms.first; t < terms.end; t++)
            set_term_gradient(state, t, gradient);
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
