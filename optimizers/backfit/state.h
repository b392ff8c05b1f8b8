/* The backfitting optimizer's state, its moves, and the stages that are made of them. */
#ifndef LSS_OPTIMIZERS_BACKFIT_STATE_H
#define LSS_OPTIMIZERS_BACKFIT_STATE_H

#include "core/optimizer/optimizer.h"
#include "core/rowpass/pass.h"
#include "optimizers/smoothing/smoothing.h"

/** What a row pass is to bring beside the log-likelihood. */
typedef struct lss_errand {
    lss_range scored; /**< The gradient of these parameters, */
    bool blocks;      /**< their IWLS systems, */
    bool joint;       /**< and the joint system. */
} lss_errand;

typedef struct lss_backfit {
    lss_arena arena;
    const lss_problem *problem;
    lss_fit *fit; /**< During a call. */
    lss_pass pass;
    lss_system *blocks; /**< IWLS: one parameter each, with expected information. */
    lss_system joint;   /**< Newton: all parameters, with observed information. */
    lss_gram **grams;
    lss_smoother *smoother;

    lss_errand held;  /**< What is known at `visited`. */
    double *visited;  /**< The coefficients that the last call left. */
    lss_sums sums;    /**< There. */
    double *gradient; /**< There too. */
    bool has_joint;   /**< The joint Hessian has values, if from an earlier point. */
    bool prepared;    /**< It is reduced and factored for `prepared_smoothing`. */
    bool mended;      /**< The likelihood was not concave there, within the zeros and ties. */
    double fast;      /**< That Hessian is kept while each gain is below this share of the last. */
    double since_blocks; /**< The gain since all the IWLS systems were taken. */
    double *prepared_smoothing;
    double *reach; /**< How far one step may move each predictor. */

    double *amplitudes, *score;
    double *slope; /**< The gradient less the quadratic penalties'. */
    double *target, *step, *bent_step, *trial;
} lss_backfit;

/** A step towards backfit->target. */
typedef struct lss_proposal {
    const lss_system *system;
    /** The fall in the objective at the step's initial rate: g'(H + S)^-1 g where all is smooth.
     *  Being a log-likelihood, it has no unit. */
    double gain;
    double lasso, target_lasso; /**< The lasso-type penalties before and after. */
    bool optimal; /**< The lasso-type penalties' optimality conditions hold at the target. */
} lss_proposal;

/** Runs the errand at fit->beta, unless it has been run. Fails if the likelihood is 0 there. */
lss_status lss_backfit_ensure(lss_backfit *backfit, lss_errand errand, lss_error *err);

/** Minimises the quadratic model of a prepared system, with its penalties. */
lss_status lss_backfit_propose(lss_backfit *backfit, lss_system *system, lss_proposal *proposal,
                               lss_error *err);

/** Goes as far towards the target as lowers the objective, halving the step until it does, and runs
 *  the errand there. Returns the fraction of the step that was taken, which may be 0. */
double lss_backfit_step_downhill(lss_backfit *backfit, const lss_proposal *proposal,
                                 lss_errand errand);

/** Takes a whole step that is so small that the quadratic model can stand in for a row pass. If
 *  the model is in `doubt`, the step is checked like any other. */
void lss_backfit_finish(lss_backfit *backfit, const lss_proposal *proposal, bool doubt);

/** Corrects the joint Hessian by what the last step, which was taken whole, has shown. */
void lss_backfit_learn(lss_backfit *backfit);

/** The objective's rounding error. */
double lss_backfit_noise(const lss_backfit *backfit);

/** What a gain is measured in: 1, or the dispersion for a loss, which has the response's unit. */
double lss_backfit_unit(const lss_backfit *backfit);

/** An errand for all parameters. */
lss_errand lss_backfit_errand(const lss_backfit *backfit, bool blocks, bool joint);

/** Whether the IWLS weights will have moved by over 1e-6 sqrt(n) of themselves after this further
 *  gain. Less than that cannot show in df or in the choice of a lambda. */
bool lss_backfit_blocks_are_stale(const lss_backfit *backfit, double gain);

/* The stages. Each stops when the fit's count of iterations reaches `limit`. */

/** One IWLS step for each of the first parameters, and the gain of them all. */
lss_status lss_backfit_cycle(lss_backfit *backfit, size_t n_parameters, bool smoothing,
                             double *gain, lss_error *err);

/** Cycles from a cold start until the optimum is near. */
lss_status lss_backfit_approach(lss_backfit *backfit, bool smoothing, size_t limit, lss_error *err);

/** Newton steps until the fit has converged, or can go no further. */
lss_status lss_backfit_newton(lss_backfit *backfit, lss_goal goal, size_t limit, lss_error *err);

/** If the fit rests on a kink of the density, looks for a better optimum nearby. */
lss_status lss_backfit_hop(lss_backfit *backfit, lss_error *err);

#endif
