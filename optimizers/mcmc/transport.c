/* Moving smoothing parameters and coefficients together.
 *
 * Given its coefficients, a lambda can change only a little, and they hold each other back. But in
 * the working model, where the log-likelihood is the quadratic Q about an anchor, the coefficients
 * are N(m, M^-1) and can be integrated out. So the lambdas first take Metropolis steps on that
 * marginal posterior, which needs no rows. The coefficients then follow, keeping z = R'(beta - m),
 * and the whole is accepted by the change in loglik - Q (delayed acceptance).
 *
 * Where Q is the log-likelihood itself, z is drawn anew, and this is a Gibbs step. It is
 * over-relaxed a little, to offset the correlation that the lambdas pass on. */
#include "optimizers/mcmc/chain.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

static const double TARGET_ACCEPTANCE = 0.4;
static const double OVERRELAXATION = -0.15; /* The correlation of a Gibbs step's z with the last. */
static const double WALKER_DF = 6;

enum { MOST_PROPOSALS = 16 };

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
    return (size_t)fmin(affordable, fmin(n_lambdas, MOST_PROPOSALS));
}

/* A step that is reversible for the walker's t distribution, which is a normal one with a gamma
 * precision. Returns the log of the factor that this brings to the acceptance ratio. */
static double propose(const lss_walker *walker, lss_random *random, double *lambda)
{
    const double shape = (WALKER_DF + 1) / 2, u = (log(*lambda) - walker->centre) / walker->scale;
    const double precision = lss_random_gamma(random, shape) / ((WALKER_DF + u * u) / 2);
    const double v =
        cos(walker->angle) * u + sin(walker->angle) * lss_random_normal(random) / sqrt(precision);
    *lambda = exp(walker->centre + walker->scale * v);
    return shape * log((WALKER_DF + v * v) / (WALKER_DF + u * u));
}

/* The lambdas take turns from a random one in a random direction, which keeps the whole walk
 * reversible. */
static lss_status walk(transport *t, lss_error *err)
{
    lss_lambdas *lambdas = &t->chain->lambdas;
    lss_random *random = &t->chain->random;
    lss_mover *mover = t->mover;
    lss_status status = LSS_OK;
    double marginal = log_marginal(t);
    const size_t n_proposals = count_proposals(mover);
    const size_t turn = lss_random_below(random, 2) ? 1 : mover->n_lambdas - 1;
    for (size_t h = lss_random_below(random, mover->n_lambdas);
         t->n_proposals < n_proposals && status == LSS_OK; h = (h + turn) % mover->n_lambdas) {
        const lss_hyperparameter *which = &mover->lambdas[h];
        double *lambda = &lambdas->values[which->place];
        const double former = *lambda, bias = propose(&mover->walkers[h], random, lambda);
        status = lss_metric_decompose(t->metric, lambdas, &mover->factored, err);
        const double proposed = mover->factored ? log_marginal(t) : NAN;
        const double probability = lss_acceptance(proposed - marginal + bias +
                                                  lss_lambdas_log_prior(lambdas, which, *lambda) -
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
    lss_chain_reset_trial(chain);
    lss_metric_restore(t->metric, chain->work, chain->trial.beta);
    lss_add_scaled(t->metric->size, 1, chain->anchor.beta + t->first, chain->trial.beta + t->first);
    for (size_t i = 0; i < update->n_orders; i++)
        if (lss_order_slack(update->orders[i], chain->trial.beta) < 0)
            return false;
    lss_chain_try(chain, update);
    return true;
}

/* Sets z, and returns the misfit of the current state. A Gibbs block is its own anchor. */
static double depart(const transport *t)
{
    lss_chain *chain = t->chain;
    const lss_update *update = t->metric->update;
    const size_t size = t->metric->size, bytes = size * sizeof(double);
    double start = 0;
    if (update->is_gibbs) {
        start = lss_chain_height(chain, update, &chain->current, chain->force);
        memcpy(chain->anchor.beta + t->first, chain->current.beta + t->first, bytes);
        memcpy(chain->anchor.gradient + t->first, chain->force + t->first, bytes);
    } else {
        start = misfit(t, &chain->current);
    }
    lss_lambdas_penalise(&chain->lambdas, update->terms, chain->current.beta, chain->force);
    lss_metric_standardise(t->metric, chain->force, chain->z);
    const double kept = update->is_gibbs ? OVERRELAXATION : 1;
    for (size_t i = 0; i < size; i++)
        chain->z[i] *= -kept;
    if (update->is_gibbs) {
        lss_metric_draw(t->metric, &chain->random, chain->work);
        lss_add_scaled(size, sqrt(1 - kept * kept), chain->work, chain->z);
    }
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
        double *angle = &mover->walkers[p->lambda].angle;
        *angle = fmin(*angle * exp(chain->gain * (success - TARGET_ACCEPTANCE)), LSS_WIDEST_ANGLE);
        if (!accepted)
            chain->lambdas.values[mover->lambdas[p->lambda].place] = p->former;
    }
    return status;
}
