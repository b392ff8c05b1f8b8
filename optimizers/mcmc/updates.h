/* The coefficients that are updated together: all those of a distribution parameter, or of several
 * whose estimates are correlated. Terms that compete then cost the chain nothing. */
#ifndef LSS_OPTIMIZERS_UPDATES_H
#define LSS_OPTIMIZERS_UPDATES_H

#include "optimizers/mcmc/state.h"

typedef struct lss_update {
    lss_range parameters, terms, coefficients;
    /** Its log-likelihood is quadratic, so an IWLS proposal is its full conditional. */
    bool is_gibbs;
    /** Between its parameters' scores in a row: square, and positive definite. */
    double *correlation;
    size_t n_orders;
    lss_order *orders; /**< Its terms' constraints, on the design's coefficients. */
} lss_update;

typedef struct lss_updates {
    size_t count;
    lss_update *items;
} lss_updates;

/** `mode` is at the mode, with this lss_state_information. */
lss_status lss_updates_plan(lss_updates *updates, const lss_state *mode, const double *information,
                            lss_arena *arena, lss_error *err);

/** How far inside its constraint a vector is. */
static inline double lss_order_slack(lss_order order, const double *x)
{
    return (order.upper == LSS_ZERO ? 0 : x[order.upper]) -
           (order.lower == LSS_ZERO ? 0 : x[order.lower]);
}

#endif
