/* The unknowns of the priors, given which the coefficients are normal with a precision P.
 *
 * A Laplace density is a scale mixture of normal ones, in any dimension. So each contrast and group
 * has a latent precision for its t, whose full conditional is inverse Gaussian. */
#ifndef LSS_OPTIMIZERS_LAMBDAS_H
#define LSS_OPTIMIZERS_LAMBDAS_H

#include "core/numeric/random.h"
#include "optimizers/mcmc/prior.h"

typedef struct lss_lambdas {
    const lss_prior *prior;
    double *values; /**< By the places of lss_hyperparameter. */
    double *latent; /**< Per contrast and group. */
    double *norms;  /**< Their |t|. */
} lss_lambdas;

lss_status lss_lambdas_init(lss_lambdas *lambdas, const lss_prior *prior, lss_arena *arena,
                            lss_error *err);

/** Draws them all, given the coefficients: from full conditionals where those are known, and by
 *  slice sampling otherwise. */
void lss_lambdas_draw(lss_lambdas *lambdas, const double *beta, lss_random *random);

/** The log prior density of log(lambda) for a quadratic penalty, plus the log of the coefficients'
 *  normalising constant. Up to terms without this lambda. */
double lss_lambdas_log_prior(const lss_lambdas *lambdas, const lss_hyperparameter *which,
                             double lambda);

/** Subtracts P beta from `gradient` for these terms, and returns beta'P beta / 2. */
double lss_lambdas_penalise(const lss_lambdas *lambdas, lss_range terms, const double *beta,
                            double *gradient);

#endif
