/* Sums over draws of the log density of each unit (a row, or a subject with all its rows), from
 * which come DIC and WAIC. */
#ifndef LSS_OPTIMIZERS_POINTWISE_H
#define LSS_OPTIMIZERS_POINTWISE_H

#include "optimizers/mcmc/state.h"

/** With d a unit's log density less that at the mode, the sums of d, d^2 and exp(d). */
typedef struct lss_pointwise {
    const lss_state *mode;
    size_t count;
    double n_draws;
    double *sums, *squares, *densities, *work;
} lss_pointwise;

/** The state at the mode is borrowed, and must stay as it is. */
lss_status lss_pointwise_init(lss_pointwise *pointwise, const lss_state *mode, lss_arena *arena,
                              lss_error *err);

/** Adds a draw, at which the state has been evaluated. */
void lss_pointwise_add(lss_pointwise *pointwise, const lss_state *draw);
void lss_pointwise_merge(lss_pointwise *to, const lss_pointwise *from);

/** On the scale of -2 loglik, each with its effective number of parameters. */
typedef struct lss_information_criteria {
    double dic, dic_df, waic, waic_df;
} lss_information_criteria;

/** `plugged_in` is the log-likelihood at the posterior mean. */
lss_information_criteria lss_pointwise_criteria(const lss_pointwise *pointwise, double plugged_in);

#endif
