#include "optimizers/tuning/judge.h"

#include <math.h>
#include <string.h>

static lss_status locate(lss_status status, size_t fold, lss_error *err)
{
    if (status != LSS_OK && status != LSS_ERROR_MEMORY)
        lss_error_locate(err, "without the rows of fold %zu", fold + 1);
    return status;
}

static lss_status start_fold(void *user, size_t fold, lss_error *err)
{
    lss_judge *judge = user;
    const lss_problem *training = &judge->splits.items[fold].training;
    return locate(lss_engine_init(&judge->folds[fold], training, &judge->whole.plan, err), fold,
                  err);
}

lss_status lss_judge_init(lss_judge *judge, const lss_problem *problem, const lss_plan *plan,
                          lss_error *err)
{
    *judge = (lss_judge){.dispersion = 1};
    lss_status status = lss_splits_init(&judge->splits, problem, err);
    if (status == LSS_OK)
        status = lss_engine_init(&judge->whole, problem, plan, err);
    if (status != LSS_OK)
        return status;
    const size_t count = judge->splits.count, n_folds = count > 1 ? count : 0;
    judge->folds = LSS_NEW(&judge->arena, lss_engine, n_folds);
    judge->losses = LSS_NEW(&judge->arena, lss_loss, count);
    judge->amplitudes = LSS_NEW(&judge->arena, double, count * problem->design->n_basis);
    if (judge->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    judge->n_folds = n_folds;
    return n_folds > 0
               ? lss_run_tasks(problem->monitor, "starting folds", n_folds, start_fold, judge, err)
               : LSS_OK;
}

void lss_judge_free(lss_judge *judge)
{
    for (size_t fold = 0; fold < judge->n_folds; fold++)
        lss_engine_free(&judge->folds[fold]);
    lss_engine_free(&judge->whole);
    lss_splits_free(&judge->splits);
    lss_arena_free(&judge->arena);
}

static void score(lss_judge *judge, size_t split, const lss_engine *engine)
{
    const lss_design *design = engine->problem.design;
    double *amplitudes = judge->amplitudes + split * design->n_basis;
    lss_amplitudes_of(design, lss_engine_outcome(engine)->beta, amplitudes);
    lss_amplitudes_centre(design, amplitudes);
    judge->losses[split] = lss_scorer_loss(&judge->splits.items[split].scorer, amplitudes);
}

static lss_status try_fold(void *user, size_t fold, lss_error *err)
{
    lss_judge *judge = user;
    lss_engine *engine = &judge->folds[fold];
    const lss_status status = lss_engine_solve(engine, judge->setting, judge->fold_goal, err);
    if (status == LSS_OK)
        score(judge, fold, engine);
    return locate(status, fold, err);
}

static lss_status grade_held_out(lss_judge *judge, lss_grade *grade, lss_error *err)
{
    lss_status status = LSS_OK;
    if (judge->n_folds > 0)
        status = lss_run_tasks(judge->whole.problem.monitor, "cross-validating", judge->n_folds,
                               try_fold, judge, err);
    else
        score(judge, 0, &judge->whole);
    const lss_held_out loss = lss_pool_losses(judge->splits.count, judge->losses);
    *grade = (lss_grade){loss.total, loss.standard_error, true};
    for (size_t fold = 0; fold < judge->n_folds; fold++)
        grade->folds_converged &= lss_engine_outcome(&judge->folds[fold])->converged;
    return status;
}

/* Where the scale can collapse, -2 loglik falls without bound as df nears n, and no constant price
 * keeps up. So the price gets the factor that turns AIC into AICc. */
static double information_criterion(const lss_judge *judge)
{
    const lss_problem *problem = &judge->whole.problem;
    const lss_fit *fit = lss_engine_outcome(&judge->whole);
    const lss_criterion_kind kind = problem->criterion.kind;
    double price = lss_criterion_price(&problem->criterion, problem->n, fit->df);
    if (judge->whole.plan.follows_scale && kind != LSS_AICC && kind != LSS_GCV)
        price *= problem->n / fmax(problem->n - fit->df - 1, 0);
    return -2 * fit->loglik / judge->dispersion + price;
}

lss_grade lss_judge_adopt(lss_judge *judge, const lss_fit *fit)
{
    lss_fit_copy(&judge->whole.fit, fit, judge->whole.problem.design);
    return (lss_grade){information_criterion(judge), NAN, true};
}

lss_status lss_judge_grade(lss_judge *judge, lss_setting *setting, lss_goal goal, lss_grade *grade,
                           lss_error *err)
{
    const lss_status status = lss_engine_solve(&judge->whole, setting, goal, err);
    if (status != LSS_OK)
        return status;
    memcpy(setting->smoothing, lss_engine_outcome(&judge->whole)->smoothing,
           judge->whole.problem.design->n_quadratics * sizeof *setting->smoothing);
    judge->setting = setting;
    judge->fold_goal = (lss_goal){.passing = goal.passing};
    if (lss_judge_holds_out(judge))
        return grade_held_out(judge, grade, err);
    *grade = (lss_grade){information_criterion(judge), NAN, true};
    return LSS_OK;
}

bool lss_judge_needs_dispersion(const lss_judge *judge)
{
    return !lss_judge_holds_out(judge) && lss_problem_needs_dispersion(&judge->whole.problem);
}

/* GCV's price already allows for the degrees of freedom that the fit has spent. */
double lss_judge_update_dispersion(lss_judge *judge)
{
    const lss_problem *problem = &judge->whole.problem;
    const lss_fit *fit = lss_engine_outcome(&judge->whole);
    const double spent = problem->criterion.kind == LSS_GCV ? 0 : fit->df;
    const double before = judge->dispersion, estimate = fit->pearson / fmax(problem->n - spent, 1);
    if (lss_judge_needs_dispersion(judge) && fit->converged && estimate > 0 && isfinite(estimate))
        judge->dispersion = estimate;
    return judge->dispersion / before;
}
