/* Tuning the proposals. The burn-in is cut into growing windows. Each one's means become the next
 * one's anchor and IWLS weights, and the last quarter is left for the step sizes to settle. */
#include "optimizers/mcmc/chain.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

enum { WEIGHING_INTERVAL = 3 }; /* Iterations from one draw in the means to the next. */

/* Trajectories double in length while a coefficient has a higher autocorrelation than this. */
static const double SLUGGISH = 0.75, LONGEST_REACH = 8;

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
    lss_add_scaled(count_weights(chain), 1, chain->current.weight, chain->window.weights);
    chain->window.count++;
}

static void add_to_traces(lss_chain *chain)
{
    for (size_t j = 0; j < chain->posterior->prior.design->n_coefficients; j++) {
        lss_trace *trace = &chain->window.traces[j];
        const double value = chain->current.beta[j], distance = value - chain->anchor.beta[j];
        trace->sum += distance;
        trace->squares += distance * distance;
        trace->jumps += (value - trace->last) * (value - trace->last);
        trace->last = value;
    }
    for (size_t b = 0; b < chain->posterior->updates.count; b++)
        for (size_t h = 0; h < chain->movers[b].n_lambdas; h++) {
            lss_walker *walker = &chain->movers[b].walkers[h];
            const double lambda = chain->lambdas.values[chain->movers[b].lambdas[h].place];
            walker->sum += log(lambda) - walker->centre;
            walker->squares += pow(log(lambda) - walker->centre, 2);
        }
    chain->window.length++;
}

/* The former scale counts as a few draws, so that a short window cannot make it collapse. */
static void refit_walker(lss_walker *walker, double length)
{
    const double former = 2, mean = walker->sum / length;
    const double squares = walker->squares - length * mean * mean;
    walker->centre += mean;
    walker->scale = sqrt((squares + former * pow(walker->scale, 2)) / (length - 1 + former));
    walker->sum = walker->squares = 0;
}

/* The posterior is then far wider than the weights say, as where the likelihood levels off. */
static bool is_sluggish(const lss_window *window, const lss_hessian *h)
{
    for (size_t i = 0; i < h->n_dense; i++) {
        const lss_trace *trace = &window->traces[h->coefficient[i]];
        const double spread = trace->squares - trace->sum * trace->sum / window->length;
        if (trace->jumps > 0 && trace->jumps < 2 * (1 - SLUGGISH) * spread)
            return true;
    }
    return false;
}

static void close_window(lss_chain *chain)
{
    const size_t n_weights = count_weights(chain);
    const size_t p = chain->posterior->prior.design->n_coefficients;
    lss_window *window = &chain->window;
    for (size_t j = 0; j < p; j++) {
        chain->anchor.beta[j] = window->beta[j] / window->count;
        chain->anchor.gradient[j] = window->gradient[j] / window->count;
    }
    for (size_t i = 0; i < n_weights; i++)
        window->weights[i] /= window->count;
    for (size_t b = 0; b < chain->posterior->updates.count; b++) {
        lss_mover *mover = &chain->movers[b];
        lss_metric_weigh(&mover->metric, window->weights);
        if (window->count > 1)
            lss_metric_stiffen(&mover->metric, chain->anchor.beta);
        if (is_sluggish(window, &mover->metric.system.hessian))
            mover->reach = fmin(2 * mover->reach, LONGEST_REACH);
        for (size_t h = 0; h < mover->n_lambdas; h++)
            refit_walker(&mover->walkers[h], window->length);
    }

    for (size_t j = 0; j < p; j++) {
        window->traces[j] = (lss_trace){.last = window->traces[j].last};
        window->beta[j] = window->gradient[j] = 0;
    }
    memset(window->weights, 0, n_weights * sizeof *window->weights);
    window->count = window->length = 0;
}

void lss_chain_adapt(lss_chain *chain)
{
    const size_t done = chain->iteration, burnin = chain->posterior->burnin;
    chain->gain = done < burnin ? 1 / sqrt((double)done + 1) : 0;
    if (done > 3 * burnin / 4)
        return;
    add_to_traces(chain);
    if (done % WEIGHING_INTERVAL == 0)
        add_to_window(chain);
    if (chain->window.count > 0 &&
        (done == 0 || done == burnin / 8 || done == burnin / 3 || done == 3 * burnin / 4))
        close_window(chain);
}
