/* The criterion of a setting. */
#ifndef LSS_OPTIMIZERS_JUDGE_H
#define LSS_OPTIMIZERS_JUDGE_H

#include "optimizers/resampling/splits.h"
#include "optimizers/tuning/engine.h"

/** It must not move in memory. */
typedef struct lss_judge {
    lss_arena arena;
    lss_engine whole;
    lss_splits splits;
    size_t n_folds;
    lss_engine *folds;
    lss_loss *losses; /**< Per split, like the next. */
    double *amplitudes;
    const lss_setting *setting; /**< During a call, like the next. */
    lss_goal fold_goal;
    double dispersion; /**< What an information criterion divides -2 loglik by. */
} lss_judge;

typedef struct lss_grade {
    double criterion;
    double standard_error; /**< Of a held-out loss; otherwise NAN. */
    bool folds_converged;
} lss_grade;

/** Free the judge whatever the result. */
lss_status lss_judge_init(lss_judge *judge, const lss_problem *problem, const lss_plan *plan,
                          lss_error *err);
void lss_judge_free(lss_judge *judge);

static inline bool lss_judge_holds_out(const lss_judge *judge)
{
    return judge->splits.count > 0;
}

/** Fits all the rows and then the folds, side by side. Smoothing parameters that the first fit
 *  chooses are written to the setting, and the folds take them over. */
lss_status lss_judge_grade(lss_judge *judge, lss_setting *setting, lss_goal goal, lss_grade *grade,
                           lss_error *err);

/** Takes a fit from elsewhere as the engine's, and grades it by the information criterion. */
lss_grade lss_judge_adopt(lss_judge *judge, const lss_fit *fit);

/** Whether the criterion depends on the dispersion. */
bool lss_judge_needs_dispersion(const lss_judge *judge);

/** Takes Pearson's estimate from the last fit, and returns its ratio to the one before. */
double lss_judge_update_dispersion(lss_judge *judge);

#endif
