/* The IWLS matrix of a block, M = H + P = RR', which shapes its proposals.
 *
 * H is X'WX, with the precision of the priors that have no lambda, and P is that of the others.
 * Vectors of coefficients are as in lss_hessian. A standardised vector z = R'x has an entry for
 * each place of the block. */
#ifndef LSS_OPTIMIZERS_METRIC_H
#define LSS_OPTIMIZERS_METRIC_H

#include "core/system/system.h"
#include "optimizers/mcmc/cross.h"
#include "optimizers/mcmc/lambdas.h"
#include "optimizers/mcmc/updates.h"

typedef struct lss_metric {
    const lss_update *update;
    const lss_bases *bases;
    const lss_prior *prior;
    size_t size;
    lss_system system; /**< The factor of its reduced matrix overwrites that matrix. */
    lss_cross cross;   /**< For a Gibbs block. */
} lss_metric;

/** Zero the metric first, and free its system whatever the result. */
lss_status lss_metric_init(lss_metric *metric, const lss_update *update, const lss_bases *bases,
                           const lss_prior *prior, lss_arena *arena, lss_error *err);

/** Forms H from weights laid out as in lss_state. Cost: a cross-product over the rows. */
void lss_metric_weigh(lss_metric *metric, const double *weights);

/** Near an order constraint, the posterior is about as wide as it is far from it. Adds that
 *  precision to H, for the posterior mean `beta`. */
void lss_metric_stiffen(lss_metric *metric, const double *beta);

/** The functions below need this to have left `positive` true. */
lss_status lss_metric_decompose(lss_metric *metric, const lss_lambdas *lambdas, bool *positive,
                                lss_error *err);

double lss_metric_log_determinant(const lss_metric *metric);

/** z = R^-1 gradient. */
void lss_metric_standardise(const lss_metric *metric, const double *gradient, double *z);

/** x = R'^-1 z. So the two functions in turn solve with M. */
void lss_metric_restore(const lss_metric *metric, const double *z, double *x);

/** Draws a standard normal z. */
void lss_metric_draw(const lss_metric *metric, lss_random *random, double *z);

#endif
