#include "optimizers/mcmc/chain.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

enum { WEIGHING_INTERVAL = 3 }; /* Iterations of the burn-in from one anchor draw to the next. */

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

static size_t count_weights(const lss_chain *chain)
{
    return chain->posterior->prior.design->n_parameters * chain->posterior->bases.stride;
}

static void add_to_window(lss_chain *chain)
{
    const lss_updates *updates = &chain->posterior->updates;
    const size_t p = chain->posterior->prior.design->n_coefficients;
    if (!(chain->want & LSS_WANT_WEIGHT))
        lss_state_evaluate(&chain->current, LSS_WANT_SCORE | LSS_WANT_WEIGHT);
    for (size_t b = 0; b < updates->count; b++)
        lss_chain_height(chain, &updates->items[b], &chain->current, chain->force);
    lss_add_scaled(p, 1, chain->force, chain->window.gradient);
    lss_add_scaled(p, 1, chain->current.beta, chain->window.beta);
    lss_add_scaled(count_weights(chain), 1, chain->current.weight, chain->window_weights);
    chain->window.count++;
}

/* The window's means become the anchor and the weights of the proposals. */
static void close_window(lss_chain *chain)
{
    const size_t n_weights = count_weights(chain);
    lss_anchor *window = &chain->window;
    for (size_t j = 0; j < chain->posterior->prior.design->n_coefficients; j++) {
        chain->anchor.beta[j] = window->beta[j] / window->count;
        chain->anchor.gradient[j] = window->gradient[j] / window->count;
        window->beta[j] = window->gradient[j] = 0;
    }
    for (size_t i = 0; i < n_weights; i++)
        chain->window_weights[i] /= window->count;
    for (size_t b = 0; b < chain->posterior->updates.count; b++) {
        lss_metric_weigh(&chain->movers[b].metric, chain->window_weights);
        if (window->count > 1)
            lss_metric_stiffen(&chain->movers[b].metric, chain->anchor.beta);
    }
    memset(chain->window_weights, 0, n_weights * sizeof *chain->window_weights);
    window->count = 0;
}

/* The windows grow, and the last part of the burn-in is left for the step sizes to settle. */
static void adapt(lss_chain *chain)
{
    const size_t done = chain->iteration, burnin = chain->posterior->burnin;
    chain->gain = done < burnin ? 1 / sqrt((double)done + 1) : 0;
    if (done > 3 * burnin / 4)
        return;
    if (done % WEIGHING_INTERVAL == 0)
        add_to_window(chain);
    if (chain->window.count > 0 &&
        (done == 0 || done == burnin / 8 || done == burnin / 3 || done == 3 * burnin / 4))
        close_window(chain);
}

static lss_status update_block(lss_chain *chain, lss_mover *mover, lss_error *err)
{
    const bool is_gibbs = mover->metric.update->is_gibbs;
    if (is_gibbs)
        lss_metric_weigh(&mover->metric, chain->current.weight);
    lss_status status =
        lss_metric_decompose(&mover->metric, &chain->lambdas, &mover->factored, err);
    if (mover->factored && !is_gibbs)
        lss_chain_travel(chain, mover);
    if (mover->factored && (is_gibbs || mover->n_lambdas > 0))
        status = lss_chain_transport(chain, mover, err);
    return status;
}

lss_status lss_chain_iterate(lss_chain *chain, lss_error *err)
{
    lss_status status = LSS_OK;
    adapt(chain);
    lss_lambdas_draw(&chain->lambdas, chain->current.beta, &chain->random);
    for (size_t b = 0; b < chain->posterior->updates.count && status == LSS_OK; b++) {
        if (chain->iteration == chain->posterior->burnin)
            chain->movers[b].n_accepted = chain->movers[b].n_steps = 0;
        status = update_block(chain, &chain->movers[b], err);
    }
    chain->iteration++;
    return status;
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
    mover->spreads = LSS_NEW(&chain->arena, double, mover->n_lambdas);
    if (!mover->spreads)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t h = 0; h < mover->n_lambdas; h++)
        mover->spreads[h] = 1;
    chain->want |= update->is_gibbs ? LSS_WANT_WEIGHT : 0;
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
    chain->window_weights = LSS_NEW(arena, double, count_weights(chain));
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
