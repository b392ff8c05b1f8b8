/* The optimizer and sampler interfaces. Neither asks which family or term it has. */
#ifndef LSS_CORE_OPTIMIZER_H
#define LSS_CORE_OPTIMIZER_H

#include "core/optimizer/fit.h"
#include "core/optimizer/result.h"

/** What a call of `minimise` is for. */
typedef struct lss_goal {
    /** Also choose the quadratic penalties' lambdas that are not fixed. One that is still NAN is
     *  chosen in any case. */
    bool smoothing;
    /** One of many points on a path: a little less accuracy will do. */
    bool passing;
} lss_goal;

/** An optimizer either minimises at given lambdas, and leaves their search to the tuner, or it has
 *  a path of its own and does everything in `run`. */
typedef struct lss_optimizer {
    const char *name;
    const char *const *options; /**< Its own, ended by NULL; or NULL. */
    /** Optional: whether it is the faster way for this problem, and so the default. */
    bool (*preferred)(const lss_problem *problem);

    /** The problem outlives the state. What it cannot fit, it refuses by name. `destroy` accepts
     *  NULL and the state that a failed `create` left. */
    lss_status (*create)(const lss_problem *problem, void **state, lss_error *err);
    void (*destroy)(void *state);
    /** Moves `fit` from where it is to the minimum for its lasso-type lambdas, and sets the rest of
     *  it. Between calls the caller may change anything in the fit but `aliased`. Failing to
     *  converge is no error. */
    lss_status (*minimise)(void *state, lss_fit *fit, lss_goal goal, lss_error *err);
    /** Optional, straight after `minimise`: the factor that takes the lambdas of the terms marked
     *  `falling` to the next knot of a piecewise-linear path; NAN if the path is not one. */
    lss_status (*next_knot)(void *state, const lss_fit *fit, const bool *falling, double *factor,
                            lss_error *err);

    /** Takes a fit that has been started. It may fill the result's path, details and criterion;
     *  `result` is NULL where only the fit is wanted, as for a bootstrap sample. */
    lss_status (*run)(const lss_problem *problem, lss_fit *fit, lss_result *result, lss_error *err);
    /** Its estimate is no penalised mode, so the curvature there gives no standard errors. */
    bool stops_early;
} lss_optimizer;

typedef struct lss_sampler {
    const char *name;
    const char *const *options;
    /** Refuses, by name, what it cannot sample. It is asked before the mode is sought. */
    lss_status (*check)(const lss_problem *problem, lss_error *err);
    /** Starts from the mode, whose result is complete, and adds draws and details to it. */
    lss_status (*run)(const lss_problem *problem, const lss_fit *mode, lss_result *result,
                      lss_error *err);
} lss_sampler;

#endif
