/* The likelihood at a vector of coefficients. A sampler visits the rows thousands of times, so
 * unlike an optimizer it keeps their bases, predictors and scores. */
#ifndef LSS_OPTIMIZERS_STATE_H
#define LSS_OPTIMIZERS_STATE_H

#include "core/family/likelihood.h"
#include "core/optimizer/bases.h"

typedef struct lss_state {
    const lss_bases *bases;
    double *beta;
    double loglik;                /**< -INFINITY if a row is impossible. */
    double *row_loglik;           /**< Like the next three, without the frequency weights. */
    double *eta, *score, *weight; /**< Row i of parameter k is at k * stride + i. */
    double *effects, *sums;       /**< Rooms for the panels. */
    lss_likelihood likelihood;    /**< Its arrays are pointed into those above. */
} lss_state;

/** Evaluates everything at `beta`. */
lss_status lss_state_init(lss_state *state, const lss_bases *bases, const double *beta,
                          lss_arena *arena, lss_error *err);

/** Copies the coefficients and these parameters' predictors, and nothing that follows from them. */
void lss_state_copy(lss_state *to, const lss_state *from, lss_range parameters);

/** Updates the predictors of these parameters, from `beta` or from the amplitudes. */
void lss_state_predict(lss_state *state, lss_range parameters);
void lss_state_predict_from(lss_state *state, lss_range parameters, const double *amplitudes);

/** Evaluates the likelihood at the predictors, with the scores and weights in `want`. */
void lss_state_evaluate(lss_state *state, unsigned want);

/** Sets these parameters' part of the log-likelihood's gradient in beta. It needs the scores. */
void lss_state_gradient(const lss_state *state, lss_range parameters, double *gradient);

/** Sets a packed matrix to the mean information of a row: expected on the diagonal, and observed
 *  off it. */
void lss_state_information(lss_state *state, double *information);

#endif
