/* One Markov chain. It belongs to one thread at a time, and has random numbers of its own. */
#ifndef LSS_OPTIMIZERS_CHAIN_H
#define LSS_OPTIMIZERS_CHAIN_H

#include "optimizers/mcmc/metric.h"

/** A move of angle a keeps the share cos(a) of a normal variable, and draws the rest afresh. This
 *  one is a little over a right angle: its cosine of -1/4 cancels the autocorrelation that refusals
 *  cause. */
#define LSS_WIDEST_ANGLE 1.82

/** What all chains share. */
typedef struct lss_posterior {
    lss_bases bases;
    lss_prior prior;
    lss_updates updates;
    size_t burnin;
} lss_posterior;

/** A chain's way of proposing x = log(lambda) for one smoothing parameter. */
typedef struct lss_walker {
    double centre, scale; /**< Of a t distribution that resembles the posterior of x. */
    double angle;         /**< A right angle proposes from that, and a small one near x. */
    double sum, squares;  /**< Of x - centre, over the window. */
} lss_walker;

/** A chain's way of updating one block. */
typedef struct lss_mover {
    lss_metric metric;
    bool factored; /**< For the chain's lambdas as they are. */
    double angle;  /**< The largest step of a trajectory. */
    double reach;  /**< The longest trajectory, relative to the shortest. */
    size_t n_lambdas;
    const lss_hyperparameter *lambdas; /**< The block's smoothing parameters that are sampled. */
    lss_walker *walkers;               /**< One for each of them. */
    size_t n_accepted, n_steps;        /**< Since the burn-in. */
} lss_mover;

/** A mean over draws, about which the log-likelihood is expanded. */
typedef struct lss_anchor {
    double *beta, *gradient;
} lss_anchor;

/** One coefficient over a window: its last value, and sums of its distance from the anchor, of that
 * squared, and of its squared jumps. */
typedef struct lss_trace {
    double last, sum, squares, jumps;
} lss_trace;

/** Sums over a stretch of the burn-in, from which the proposals are tuned. */
typedef struct lss_window {
    double length; /**< Iterations, all of which are in the traces. */
    lss_trace *traces;
    double count; /**< Draws in the other sums. */
    double *beta, *gradient, *weights;
} lss_window;

typedef struct lss_chain {
    lss_arena arena;
    const lss_posterior *posterior;
    lss_random random;
    size_t iteration;         /**< How many are done. */
    double gain;              /**< How fast the proposals adapt; 0 after the burn-in. */
    unsigned want;            /**< What the states keep of each row. */
    lss_state current, trial; /**< Their predictors agree, except in the block being updated. */
    lss_lambdas lambdas;
    lss_mover *movers;
    lss_anchor anchor;
    lss_window window;
    double *force, *direction, *z, *work; /**< Each has room for all coefficients. */
} lss_chain;

/** Starts at the mode. Zero the chain first, and free it whatever the result. */
lss_status lss_chain_init(lss_chain *chain, const lss_posterior *posterior, size_t number,
                          lss_error *err);
void lss_chain_free(lss_chain *chain);

/** Draws the lambdas, and then updates each block. */
lss_status lss_chain_iterate(lss_chain *chain, lss_error *err);

/* The parts of an iteration, and what they share. */

/** Tunes the proposals, during the burn-in only. */
void lss_chain_adapt(lss_chain *chain);

/** A Metropolis-Hastings step for the coefficients. The metric must be factored. */
void lss_chain_travel(lss_chain *chain, lss_mover *mover);

/** Moves the smoothing parameters, and the coefficients with them. For a Gibbs block it also draws
 *  the coefficients afresh. The metric must be factored. */
lss_status lss_chain_transport(lss_chain *chain, lss_mover *mover, lss_error *err);

/** The log-likelihood plus the log density of the block's priors that have no lambda. It sets the
 *  block's part of `gradient`, unless that is NULL. */
double lss_chain_height(const lss_chain *chain, const lss_update *update, const lss_state *state,
                        double *gradient);

/** Gives the trial state the current coefficients. */
void lss_chain_reset_trial(lss_chain *chain);

/** Evaluates the trial state, whose coefficients have changed in this block. */
void lss_chain_try(lss_chain *chain, const lss_update *update);

/** Makes the trial state the current one with this probability, and returns whether it did. */
bool lss_chain_accept(lss_chain *chain, double probability);

/** min(1, exp(log_ratio)), and 0 for NaN. */
double lss_acceptance(double log_ratio);

#endif
