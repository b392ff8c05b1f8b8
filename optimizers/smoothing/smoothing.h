/* Choosing the lambdas of one parameter's quadratic penalties.
 *
 * The criterion is minimised on the quadratic model of the log-likelihood that IWLS works with, one
 * lambda at a time and over its whole range, so no row is visited and no flat stretch stops the
 * search. The optimizer repeats this as the model moves, until the lambdas stay. */
#ifndef LSS_OPTIMIZERS_SMOOTHING_H
#define LSS_OPTIMIZERS_SMOOTHING_H

#include "core/optimizer/fit.h"
#include "core/system/system.h"

typedef struct lss_smoother lss_smoother;

/** `*result` lives in the arena. */
lss_status lss_smoother_create(const lss_problem *problem, lss_arena *arena, lss_smoother **result,
                               lss_error *err);

/** Whether the design has a lambda that the user has not fixed. */
bool lss_smoother_has_work(const lss_smoother *smoother);

/** Starts a new search: lambdas may move freely again. */
void lss_smoother_release(lss_smoother *smoother);

/** Keeps the lambdas of the parameters from `first` on above this multiple of their balance. */
void lss_smoother_restrain(lss_smoother *smoother, size_t first, double multiple);

/** Gives each lambda that is NAN a moderate value. */
void lss_smoother_start(lss_smoother *smoother, const lss_system *system, lss_fit *fit);

/** One sweep over the lambdas of `system`, a parameter's IWLS system at fit->beta. Adds to `gain`
 *  what the criterion fell by. With `settle`, a lambda that swings back and forth is reined in. */
lss_status lss_smoother_sweep(lss_smoother *smoother, lss_system *system, lss_fit *fit, bool settle,
                              double *gain, lss_error *err);

#endif
