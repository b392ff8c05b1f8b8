/* What coordinate descent and LARS share: a proximal quasi-Newton descent on a working set of
 * stored columns, which ends when every column outside the set has passed the optimality check. */
#ifndef LSS_OPTIMIZERS_DESCENT_H
#define LSS_OPTIMIZERS_DESCENT_H

#include "core/optimizer/optimizer.h"
#include "optimizers/columnwise/collapse.h"
#include "optimizers/columnwise/screen.h"
#include "optimizers/columnwise/step.h"

typedef struct lss_descent {
    lss_arena arena;
    const lss_problem *problem;
    lss_separable_method *method;
    lss_matrix matrix;
    lss_row_state rows;
    lss_working_set set;
    lss_screen screen;
    lss_collapse collapse;

    bool evaluated;          /**< The rows and the whole gradient are those at `beta`. */
    double *beta, *gradient; /**< Per coefficient. */
    double *reported;        /**< `beta` after the last, negligible step. */
    double steps_since_reweighing;

    size_t *outside;                       /**< Scratch, per coefficient. */
    double *smoothed;                      /**< Scratch, per coefficient. */
    double *origin, *target, *pull, *fall; /**< By slot. */
    bool cold; /**< This call began without a log-likelihood, and so does its backfitting. */
} lss_descent;

/* The operations of an lss_optimizer. `name` is the optimizer's, for errors. */

lss_status lss_descent_create(const lss_problem *problem, const char *name,
                              lss_separable_method *method, void **state, lss_error *err);
void lss_descent_destroy(void *state);
lss_status lss_descent_minimise(void *state, lss_fit *fit, lss_goal goal, lss_error *err);

/** The part of lss_descent_minimise that keeps the smoothing as it is, and leaves the df. Unless
 *  the lambdas are new, the members of the working set keep their slots. */
lss_status lss_descent_run(lss_descent *descent, lss_fit *fit, lss_goal goal, bool new_lambdas,
                           lss_error *err);

#endif
