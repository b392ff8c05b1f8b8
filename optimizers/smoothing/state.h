/* The smoother's state, and the parts of a sweep. */
#ifndef LSS_OPTIMIZERS_SMOOTHING_STATE_H
#define LSS_OPTIMIZERS_SMOOTHING_STATE_H

#include "optimizers/smoothing/determinant.h"
#include "optimizers/smoothing/line.h"
#include "optimizers/smoothing/smoothing.h"
#include "optimizers/smoothing/spectrum.h"

#include <math.h>

/** A lambda stays within these logs of its balance, where the fit is unpenalised or fully smooth.
 */
enum { LSS_LOWEST_LOG = -16, LSS_HIGHEST_LOG = 17 };

/** The search of one lambda. */
typedef struct lss_smoothing_dial {
    lss_root root;
    double balance; /**< The largest seen, so that vanishing weights cannot drag the range down. */
    double floor;   /**< The least multiple of that, or 0. */
    double reach;   /**< How far its log may move in one sweep. */
    double last_move; /**< Or 0 before the first. */
} lss_smoothing_dial;

struct lss_smoother {
    const lss_problem *problem;
    bool has_work, reml;
    lss_smoothing_dial *dials;
    lss_determinant *determinants;
    double *term_df;

    /* The working model at its minimum for fit->smoothing. */
    lss_system *system;
    lss_fit *fit;
    double *beta, *gradient, dispersion;
    double *pull, *step, *bent_step;

    /* The sweep, and the lambda in hand. */
    bool settle;
    double gain;
    const lss_term *term;
    size_t q;
    double df_elsewhere; /**< All that a change's df leaves out, where the criterion needs it. */
    lss_status status;
    lss_error *err;
};

/** Whether the criterion chooses this lambda. */
static inline bool lss_lambda_is_chosen(const lss_term *term, size_t q)
{
    return isnan(term->quadratics[q].lambda) && term->quadratics[q].rank > 0 &&
           term->target_df == 0;
}

static inline double *lss_smoother_lambda(const lss_smoother *s)
{
    return &s->fit->smoothing[s->term->first_quadratic + s->q];
}

static inline lss_smoothing_dial *lss_smoother_dial(const lss_smoother *s)
{
    return &s->dials[s->term->first_quadratic + s->q];
}

/* working.c */

lss_treatment lss_smoother_treatment(const lss_smoother *s);

/** Takes the working model to its minimum, lasso-type penalties included, and sets the dispersion.
 */
void lss_smoother_find_minimum(lss_smoother *s);

/** Factors the system for the present lambdas, within the zeros and ties of the minimum. */
bool lss_smoother_factor(lss_smoother *s);

/** The df of the factored system's parameter, and those of the others when they were last seen. */
double lss_smoother_df(lss_smoother *s);
double lss_smoother_other_df(const lss_smoother *s);

/** The criterion after a change to this value of the lambda in hand. It is never NaN. */
double lss_smoother_criterion(const lss_smoother *s, double lambda, lss_change change);

/** Searches the log of the lambda in hand, which was `before`, and adds to the gain. The criterion
 *  f is `cheap` if it needs no factorisation. Returns the best lambda. */
double lss_smoother_search(lss_smoother *s, double (*f)(void *user, double x), void *user,
                           double before, bool cheap);

/* halving.c */

/** Chooses the lambdas of all dense terms, which leaves the minimum out of date. */
void lss_smoother_choose_dense(lss_smoother *s);

/* refactoring.c */

/** Chooses the lambda in hand, of a sparse term, and takes the minimum along. */
void lss_smoother_choose_sparse(lss_smoother *s);

#endif
