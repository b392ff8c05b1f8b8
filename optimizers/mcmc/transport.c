/* Moving smoothing parameters and coefficients together.
 *
 * Given its coefficients, a lambda can change only a little, and they hold each other back. But in
 * the working model, where the log-likelihood is the quadratic Q about an anchor, the coefficients
 * are N(m, M^-1) and can be integrated out. So the lambdas first take random-walk steps on that
 * marginal posterior, which needs no rows. The coefficients then follow, keeping z = R'(beta - m),
 * and the whole is accepted by the change in loglik - Q (delayed acceptance).
 *
 * Where Q is the log-likelihood itself, z is drawn afresh, and this is a Gibbs step. */
#include "optimizers/mcmc/chain.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

static const double TARGET_ACCEPTANCE = 0.35, WIDEST_SPREAD = 10;

enum { MOST_PROPOSALS = 16, PROPOSALS_PER_LAMBDA = 2 };

typedef struct {
    size_t lambda; /* Among the mover's. */
    double former, probability;
} proposal;

typedef struct {
    lss_chain *chain;
    lss_mover *mover;
    lss_metric *metric;
    size_t first;
    size_t n_proposals;
    proposal proposals[MOST_PROPOSALS];
    bool moved;
} transport;

/* Returns loglik - Q up to a constant, and leaves the gradient of Q in chain->force. */
static double misfit(const transport *t, const lss_state *state)
{
    const lss_chain *chain = t->chain;
    const lss_system *system = &t->metric->system;
    const size_t size = t->metric->size, first = t->first;
    const double *slope = chain->anchor.gradient;
    double *distance = chain->direction;
    for (size_t j = first; j < first + size; j++) {
        distance[j] = state->beta[j] - chain->anchor.beta[j];
        chain->force[j] = slope[j] - system->ridge[system->hessian.place[j]] * distance[j];
    }
    lss_hessian_multiply(&system->hessian, -1, distance, chain->force);
    const double q = (lss_dot(size, distance + first, slope + first) +
                      lss_dot(size, distance + first, chain->force + first)) /
                     2;
    return lss_chain_height(chain, t->metric->update, state, NULL) - q;
}

/* Returns the log of the working model's integral over the coefficients, without their prior's
 * normalising constant. Leaves R'(m - anchor) in chain->work. */
static double log_marginal(const transport *t)
{
    const lss_chain *chain = t->chain;
    const size_t size = t->metric->size;
    memcpy(chain->force + t->first, chain->anchor.gradient + t->first, size * sizeof(double));
    const double penalty = lss_lambdas_penalise(&chain->lambdas, t->metric->update->terms,
                                                chain->anchor.beta, chain->force);
    lss_metric_standardise(t->metric, chain->force, chain->work);
    return (lss_dot(size, chain->work, chain->work) - lss_metric_log_determinant(t->metric)) / 2 -
           penalty;
}

/* Each costs a factorisation, and together they may cost about as much as a pass over the rows. */
static size_t count_proposals(const lss_mover *mover)
{
    const lss_hessian *h = &mover->metric.system.hessian;
    const double p = (double)h->n_dense, n_lambdas = (double)mover->n_lambdas;
    const double factorisation = p * p * (p / 6 + 20) + (double)h->n_sparse * (p * p + 100);
    const double pass = 100 * (double)mover->metric.bases->stride;
    const double affordable = fmax(pass / factorisation, fmin(n_lambdas, 4));
    return (size_t)fmin(affordable, fmin(PROPOSALS_PER_LAMBDA * n_lambdas, MOST_PROPOSALS));
}

/* Symmetric, with variance 1 and two humps: it wastes no proposals on steps that go nowhere. */
static double draw_step(lss_random *random)
{
    return (lss_random_uniform(random) < 0.5 ? -0.95 : 0.95) + 0.31 * lss_random_normal(random);
}

/* The lambdas are picked at random, which keeps the whole walk reversible. */
static lss_status walk(transport *t, lss_error *err)
{
    lss_lambdas *lambdas = &t->chain->lambdas;
    lss_random *random = &t->chain->random;
    lss_mover *mover = t->mover;
    lss_status status = LSS_OK;
    double marginal = log_marginal(t);
    const size_t n_proposals = count_proposals(mover);
    while (t->n_proposals < n_proposals && status == LSS_OK) {
        const size_t h = lss_random_below(random, mover->n_lambdas);
        const lss_hyperparameter *which = &mover->lambdas[h];
        double *lambda = &lambdas->values[which->place];
        const double former = *lambda;
        *lambda *= exp(mover->spreads[h] * draw_step(random));
        status = lss_metric_decompose(t->metric, lambdas, &mover->factored, err);
        const double proposed = mover->factored ? log_marginal(t) : NAN;
        const double probability =
            lss_acceptance(proposed - marginal + lss_lambdas_log_prior(lambdas, which, *lambda) -
                           lss_lambdas_log_prior(lambdas, which, former));
        t->proposals[t->n_proposals++] = (proposal){h, former, probability};
        mover->factored = lss_random_uniform(random) < probability;
        t->moved |= mover->factored;
        *lambda = mover->factored ? *lambda : former;
        marginal = mover->factored ? proposed : marginal;
    }
    return status;
}

/* Sets the trial state to m + R'^-1 z, unless that breaks a constraint. */
static bool follow(const transport *t)
{
    lss_chain *chain = t->chain;
    const lss_update *update = t->metric->update;
    log_marginal(t);
    lss_add_scaled(t->metric->size, 1, chain->z, chain->work);
    lss_state_copy(&chain->trial, &chain->current);
    lss_metric_restore(t->metric, chain->work, chain->trial.beta);
    lss_add_scaled(t->metric->size, 1, chain->anchor.beta + t->first, chain->trial.beta + t->first);
    for (size_t i = 0; i < update->n_orders; i++)
        if (lss_order_slack(update->orders[i], chain->trial.beta) < 0)
            return false;
    lss_chain_try(chain, update);
    return true;
}

/* Sets z, and returns the misfit of the current state. */
static double depart(const transport *t)
{
    lss_chain *chain = t->chain;
    const lss_update *update = t->metric->update;
    if (update->is_gibbs) {
        memcpy(chain->anchor.beta + t->first, chain->current.beta + t->first,
               t->metric->size * sizeof(double));
        lss_metric_draw(t->metric, &chain->random, chain->z);
        return lss_chain_height(chain, update, &chain->current, chain->anchor.gradient);
    }
    const double start = misfit(t, &chain->current);
    lss_lambdas_penalise(&chain->lambdas, update->terms, chain->current.beta, chain->force);
    lss_metric_standardise(t->metric, chain->force, chain->z);
    for (size_t i = 0; i < t->metric->size; i++)
        chain->z[i] = -chain->z[i];
    return start;
}

lss_status lss_chain_transport(lss_chain *chain, lss_mover *mover, lss_error *err)
{
    const lss_update *update = mover->metric.update;
    transport t = {chain, mover, &mover->metric, .first = update->coefficients.first};
    const double start = depart(&t);
    lss_status status = walk(&t, err);
    const bool travels = t.moved || update->is_gibbs;
    if (status == LSS_OK && travels && !mover->factored)
        status = lss_metric_decompose(t.metric, &chain->lambdas, &mover->factored, err);

    const bool arrives = travels && mover->factored && follow(&t);
    const double probability = arrives ? lss_acceptance(misfit(&t, &chain->trial) - start) : 0;
    const bool accepted = lss_chain_accept(chain, probability);
    mover->n_accepted += update->is_gibbs && accepted;
    mover->n_steps += update->is_gibbs;
    for (size_t i = t.n_proposals; i-- > 0;) {
        const proposal *p = &t.proposals[i];
        const double success = p->probability * (travels ? probability : 1);
        double *spread = &mover->spreads[p->lambda];
        *spread = fmin(*spread * exp(chain->gain * (success - TARGET_ACCEPTANCE)), WIDEST_SPREAD);
        if (!accepted)
            chain->lambdas.values[mover->lambdas[p->lambda].place] = p->former;
    }
    return status;
}
