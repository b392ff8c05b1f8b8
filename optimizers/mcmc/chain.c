#include "optimizers/mcmc/chain.h"

#include <math.h>

double lss_acceptance(double log_ratio)
{
    return isnan(log_ratio) ? 0 : exp(fmin(log_ratio, 0));
}

double lss_chain_height(const lss_chain *chain, const lss_update *update, const lss_state *state,
                        double *gradient)
{
    const lss_prior *prior = &chain->posterior->prior;
    double height = state->loglik;
    if (gradient)
        lss_state_gradient(state, update->parameters, gradient);
    for (size_t j = update->coefficients.first; j < update->coefficients.end; j++) {
        const double distance = state->beta[j] - prior->centre[j];
        height -= prior->precision[j] * distance * distance / 2;
        if (gradient)
            gradient[j] -= prior->precision[j] * distance;
    }
    return height;
}

void lss_chain_reset_trial(lss_chain *chain)
{
    lss_state_copy(&chain->trial, &chain->current, (lss_range){0, 0});
}

void lss_chain_try(lss_chain *chain, const lss_update *update)
{
    lss_state_predict(&chain->trial, update->parameters);
    lss_state_evaluate(&chain->trial, chain->want);
}

bool lss_chain_accept(lss_chain *chain, double probability)
{
    if (lss_random_uniform(&chain->random) >= probability)
        return false;
    const lss_state former = chain->current;
    chain->current = chain->trial;
    chain->trial = former;
    return true;
}

static lss_status init_mover(lss_chain *chain, lss_mover *mover, const lss_update *update,
                             lss_error *err)
{
    const lss_prior *prior = &chain->posterior->prior;
    for (size_t h = 0; h < prior->n_sampled; h++) {
        const lss_hyperparameter *which = &prior->sampled[h];
        if (which->place < prior->design->n_quadratics && which->term >= update->terms.first &&
            which->term < update->terms.end && mover->n_lambdas++ == 0)
            mover->lambdas = which;
    }
    mover->angle = M_PI;
    mover->reach = 1;
    mover->walkers = LSS_NEW(&chain->arena, lss_walker, mover->n_lambdas);
    if (!mover->walkers)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t h = 0; h < mover->n_lambdas; h++)
        mover->walkers[h] = (lss_walker){
            .centre = log(chain->lambdas.values[mover->lambdas[h].place]), .scale = 2, .angle = 1};
    if (update->is_gibbs)
        chain->want |= LSS_WANT_WEIGHT;
    return lss_metric_init(&mover->metric, update, &chain->posterior->bases, prior, &chain->arena,
                           err);
}

lss_status lss_chain_init(lss_chain *chain, const lss_posterior *posterior, size_t number,
                          lss_error *err)
{
    const lss_prior *prior = &posterior->prior;
    lss_arena *arena = &chain->arena;
    chain->posterior = posterior;
    chain->random = lss_random_stream(posterior->bases.problem->seed, number);
    chain->want = LSS_WANT_SCORE;
    chain->movers = LSS_NEW(arena, lss_mover, posterior->updates.count);
    chain->window.weights =
        LSS_NEW(arena, double, prior->design->n_parameters * posterior->bases.stride);
    chain->window.traces = LSS_NEW(arena, lss_trace, prior->design->n_coefficients);
    double **vectors[] = {
        &chain->anchor.beta, &chain->anchor.gradient, &chain->window.beta, &chain->window.gradient,
        &chain->force,       &chain->direction,       &chain->z,           &chain->work};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = LSS_NEW(arena, double, prior->design->n_coefficients);

    lss_status status = lss_lambdas_init(&chain->lambdas, prior, arena, err);
    if (status == LSS_OK)
        status = lss_state_init(&chain->current, &posterior->bases, prior->mode->beta, arena, err);
    if (status == LSS_OK)
        status = lss_state_init(&chain->trial, &posterior->bases, prior->mode->beta, arena, err);
    for (size_t b = 0; b < posterior->updates.count && status == LSS_OK; b++)
        status = init_mover(chain, &chain->movers[b], &posterior->updates.items[b], err);
    return status;
}

void lss_chain_free(lss_chain *chain)
{
    for (size_t b = 0; chain->movers && b < chain->posterior->updates.count; b++)
        lss_system_free(&chain->movers[b].metric.system);
    lss_arena_free(&chain->arena);
}
