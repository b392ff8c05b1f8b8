/* One iteration: the lambdas given the coefficients, and then each block. */
#include "optimizers/mcmc/chain.h"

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
    lss_state_copy(&chain->trial, &chain->current, mover->metric.update->parameters);
    return status;
}

lss_status lss_chain_iterate(lss_chain *chain, lss_error *err)
{
    lss_status status = LSS_OK;
    lss_chain_adapt(chain);
    lss_lambdas_draw(&chain->lambdas, chain->current.beta, &chain->random);
    for (size_t b = 0; b < chain->posterior->updates.count && status == LSS_OK; b++) {
        if (chain->iteration == chain->posterior->burnin)
            chain->movers[b].n_accepted = chain->movers[b].n_steps = 0;
        status = update_block(chain, &chain->movers[b], err);
    }
    chain->iteration++;
    return status;
}
