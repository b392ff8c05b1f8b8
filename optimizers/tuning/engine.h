/* An optimizer at work on one problem: all the rows, or those of a fold. It takes the fit from one
 * setting to the next, so each is a warm start. */
#ifndef LSS_OPTIMIZERS_ENGINE_H
#define LSS_OPTIMIZERS_ENGINE_H

#include "core/optimizer/optimizer.h"
#include "optimizers/tuning/scale.h"

/** The values of kappa that adaptive=pcr tries, as shares of the least that leaves no column. */
enum { LSS_N_KAPPAS = 6 };
extern const double lss_kappas[LSS_N_KAPPAS];

/** Everything that is tuned. */
typedef struct lss_setting {
    double *lambdas, *alphas; /**< Per term. A fold scales the lambdas to its size. */
    double *smoothing;        /**< As in lss_fit. */
    size_t kappa;             /**< A position in lss_kappas. */
} lss_setting;

/** What all the engines of a search have in common. */
typedef struct lss_plan {
    const lss_optimizer *optimizer;
    double n; /**< The sample size that the lambdas are meant for. */
    bool refit;
    const bool *follows_scale; /**< Per term, or NULL for none: see scale.h. */
} lss_plan;

/** It must not move in memory. */
typedef struct lss_engine {
    lss_arena arena;
    lss_problem problem;
    lss_plan plan;
    void *state, *refit_state;
    lss_fit fit, refit;
    lss_fit last_sound; /**< Where to go on from after a fit that did not converge. */
    const double **factors[LSS_N_KAPPAS]; /**< The adaptive weights of each term, or NULL. */
    double **structure;                   /**< Per term: the factors of the refit. */
    double *norms, *targets, *lambdas;
    lss_scale scale;
    bool can_collapse;  /**< The scale may, and no lambda follows it. */
    double first_scale; /**< Then: its intercept at the start. */
} lss_engine;

/** Starts the fit and finds the adaptive weights. Free the engine whatever the result. */
lss_status lss_engine_init(lss_engine *engine, const lss_problem *problem, const lss_plan *plan,
                           lss_error *err);
void lss_engine_free(lss_engine *engine);

/** Fits at a setting. Once a fit has converged, a numerical failure counts as one that has not. */
lss_status lss_engine_solve(lss_engine *engine, const lss_setting *setting, lss_goal goal,
                            lss_error *err);

/** The fit that is judged and reported. */
static inline const lss_fit *lss_engine_outcome(const lss_engine *engine)
{
    return engine->plan.refit ? &engine->refit : &engine->fit;
}

/** After a fit without the term: the least lambda of a setting that keeps it out. */
lss_status lss_engine_lambda_max(lss_engine *engine, size_t term, double *lambda, lss_error *err);

/** Whether the penalty may give the objective several local minima. */
bool lss_penalty_is_concave(const lss_penalty *penalty);

/** Minimises at the lambdas that the fit has, but gives up on a scale that has collapsed. */
lss_status lss_engine_minimise(lss_engine *engine, lss_goal goal, lss_error *err);

#endif
