/* A model in mixed-model form, which is what JAGS and Stan can be told.
 *
 * Each predictor is an offset plus effects X b. The entries of b are independent a priori, and a
 * term's coefficients are the sum of M b over its effects. The priors are those of the sampler
 * mcmc, and each variance among them is 1 / tau[h], with tau[h] ~ Gamma(shape, rate[h]). */
#ifndef LSS_OUTSIDE_MIXED_H
#define LSS_OUTSIDE_MIXED_H

#include "optimizers/mcmc/prior.h"
#include "optimizers/outside/laws.h"

typedef enum lss_effect_prior {
    LSS_EFFECT_FIXED,  /**< N(centre, 1 / precision). */
    LSS_EFFECT_RANDOM, /**< N(0, 1 / tau). */
    LSS_EFFECT_SHARED, /**< N(0, 1 / (precision + shares tau)), for several taus. */
    LSS_EFFECT_LASSO   /**< Laplace with rate sqrt(tau), or sqrt(precision) without a tau. */
} lss_effect_prior;

typedef struct lss_effect {
    const lss_term *term;
    size_t count;
    lss_effect_prior prior;
    double *columns; /**< X, rows x count. With `levels`: the one value in each row. */
    double *levels;  /**< The column of that value, counted from 1; or NULL. */
    double *map;     /**< M; NULL where it is the identity. */
    double *start;   /**< b at the mode. */
    double *centre, *precision;
    lss_range taus;
    double *shares; /**< count x taus. */
} lss_effect;

/** Zero it first, free its arena whatever happens, and do not move it. */
typedef struct lss_mixed {
    lss_arena arena;
    const lss_problem *problem;
    lss_outside_law law;
    lss_bases bases;
    lss_state mode;
    lss_prior prior;
    size_t n_effects;
    lss_effect *effects;                 /**< In the order of the terms. */
    double *offsets[LSS_LAW_PARAMETERS]; /**< Or NULL. */
    const double *trials;                /**< Or NULL. */
    bool weighted;                       /**< Some weight is not 1. */
    double *rates, *tau_start;           /**< Per sampled lambda of the prior. */
} lss_mixed;

/** Refuses, by name, a family, link, response or term that has no such form here. */
lss_status lss_mixed_check(const lss_problem *problem, lss_error *err);

/** Memory: a dense X for every effect but a random effect's. */
lss_status lss_mixed_init(lss_mixed *mixed, const lss_problem *problem, const lss_fit *mode,
                          lss_error *err);

/** Whether tau[h] is the square of a lasso's lambda, rather than a quadratic penalty's lambda. */
static inline bool lss_mixed_is_squared(const lss_mixed *mixed, size_t h)
{
    return mixed->prior.sampled[h].place >= mixed->problem->design->n_quadratics;
}

/** Sets `beta` from `b`, which has the entries of all effects in order. */
void lss_mixed_coefficients(const lss_mixed *mixed, const double *b, double *beta);

/** Splits an effect with X = BZ, whose term has quadratic penalties, into the part that they leave
 *  free and the part that they reach. Either may come out with a count of 0. The sum of the
 *  penalties becomes the identity, and each of them a diagonal. */
lss_status lss_mixed_decompose(lss_mixed *mixed, const lss_effect *whole, lss_effect *free_part,
                               lss_effect *penalised, lss_error *err);

/** The precision that stands in for a flat prior, on a column whose root mean square is 1. */
static inline double lss_flat_precision(double unit)
{
    return 1e-12 / (unit * unit);
}

#endif
