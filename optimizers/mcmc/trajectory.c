/* The IWLS proposal, and what it becomes where it would too often be refused.
 *
 * With g the log posterior's gradient and z standard normal, a step of angle a is
 *
 *     z += tan(a / 2) R^-1 g,    beta += sin(a) R'^-1 z,    z += tan(a / 2) R^-1 g.
 *
 * One step of a right angle proposes from N(beta + M^-1 g, M^-1), which is IWLS, and the change in
 * log posterior - z'z / 2 is its Metropolis-Hastings ratio. Several smaller steps are Hamiltonian
 * Monte Carlo with the mass M. They cover the same distance, and are as exact for a normal
 * posterior, but they follow any other more closely. */
#include "optimizers/mcmc/chain.h"

#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

static const double TARGET_ACCEPTANCE = 0.8;
static const double HOPELESS = -1000; /* A log ratio from which no trajectory returns. */

enum { MOST_STEPS = 64, MOST_BOUNCES = 1000 };

/* Returns the log posterior, and leaves its standardised gradient in chain->work. */
static double feel(lss_chain *chain, const lss_metric *metric, const lss_state *state)
{
    double height = lss_chain_height(chain, metric->update, state, chain->force);
    height -=
        lss_lambdas_penalise(&chain->lambdas, metric->update->terms, state->beta, chain->force);
    lss_metric_standardise(metric, chain->force, chain->work);
    return height;
}

static void reflect(lss_chain *chain, const lss_metric *metric, lss_order wall)
{
    double *normal = chain->work;
    memset(chain->force + metric->update->coefficients.first, 0, metric->size * sizeof(double));
    if (wall.upper != LSS_ZERO)
        chain->force[wall.upper] = 1;
    if (wall.lower != LSS_ZERO)
        chain->force[wall.lower] = -1;
    lss_metric_standardise(metric, chain->force, normal);
    const double along = lss_dot(metric->size, normal, chain->z);
    lss_add_scaled(metric->size, -2 * along / lss_dot(metric->size, normal, normal), normal,
                   chain->z);
}

/* Moves the trial coefficients in a straight line, which bounces off the order constraints. */
static bool drift(lss_chain *chain, const lss_metric *metric, double time)
{
    const lss_update *update = metric->update;
    const size_t first = update->coefficients.first;
    for (size_t bounce = 0; bounce < MOST_BOUNCES; bounce++) {
        const lss_order *wall = NULL;
        double until = time;
        lss_metric_restore(metric, chain->z, chain->direction);
        for (size_t i = 0; i < update->n_orders; i++) {
            const double speed = -lss_order_slack(update->orders[i], chain->direction);
            const double slack = fmax(lss_order_slack(update->orders[i], chain->trial.beta), 0);
            if (speed * until > slack) {
                until = slack / speed;
                wall = &update->orders[i];
            }
        }
        lss_add_scaled(metric->size, until, chain->direction + first, chain->trial.beta + first);
        if (!wall)
            return true;
        reflect(chain, metric, *wall);
        time -= until;
    }
    return false;
}

static double kinetic_energy(const lss_chain *chain, const lss_metric *metric)
{
    return lss_dot(metric->size, chain->z, chain->z) / 2;
}

void lss_chain_travel(lss_chain *chain, lss_mover *mover)
{
    const lss_metric *metric = &mover->metric;
    /* Angles vary, so that some suit the tightest corner of the posterior. */
    const double angle =
        fmin(LSS_WIDEST_ANGLE, mover->angle * (1 + 2 * lss_random_uniform(&chain->random)) / 3);
    const double length =
        LSS_WIDEST_ANGLE * (1 + (mover->reach - 1) * lss_random_uniform(&chain->random));
    const size_t n_steps = (size_t)fmin(round(length / angle), MOST_STEPS);
    lss_metric_draw(metric, &chain->random, chain->z);
    lss_chain_reset_trial(chain);
    const double start = feel(chain, metric, &chain->current) - kinetic_energy(chain, metric);

    double log_ratio = 0;
    for (size_t step = 0; step < n_steps && log_ratio > HOPELESS; step++) {
        mover->n_steps++;
        lss_add_scaled(metric->size, tan(angle / 2), chain->work, chain->z);
        log_ratio = -INFINITY;
        if (!drift(chain, metric, sin(angle)))
            break;
        lss_chain_try(chain, metric->update);
        const double height = feel(chain, metric, &chain->trial);
        lss_add_scaled(metric->size, tan(angle / 2), chain->work, chain->z);
        log_ratio = height - kinetic_energy(chain, metric) - start;
    }
    const double probability = lss_acceptance(log_ratio);
    mover->n_accepted += lss_chain_accept(chain, probability);
    mover->angle *= exp(chain->gain * (probability - TARGET_ACCEPTANCE));
    mover->angle = fmin(mover->angle, 3 * LSS_WIDEST_ANGLE);
}
