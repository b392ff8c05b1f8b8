#include "optimizers/tuning/engine.h"

#include "optimizers/tuning/adaptive.h"

#include <math.h>
#include <string.h>

const double lss_kappas[LSS_N_KAPPAS] = {0.03, 0.1, 0.2, 0.3, 0.45, 0.65};

/* The lambda of a concave penalty falls by no more than this factor from one fit to the next. */
static const double STRIDE = 0.85;
static const double SAME_LAMBDA = 1.001;
enum { MOST_STRIDES = 100 };

/* Changes in the log-likelihood at which the fit and its scale have come to rest. */
static const double AT_REST = 1e-8, AT_REST_IN_PASSING = 3e-3;
/* It has run away if it takes more steps than these, or more df than this share of the rows. */
enum { STEPS_IN_PASSING = 60 };
static const double SATURATED = 0.8;

/* Iterations before the first look for a collapse. Later stretches double. */
enum { FIRST_LOOK = 12 };

lss_status lss_engine_minimise(lss_engine *engine, lss_goal goal, lss_error *err)
{
    const lss_design *design = engine->problem.design;
    lss_fit *fit = &engine->fit;
    const size_t limit = engine->problem.max_iterations;
    const bool watched = (lss_scale_is_penalised(design) || engine->can_collapse) &&
                         !(goal.smoothing && design->n_quadratics > 0);
    lss_status status = LSS_OK;
    for (size_t spent = 0; spent < limit && status == LSS_OK;
         spent += engine->problem.max_iterations) {
        const size_t stretch = watched ? FIRST_LOOK + spent : limit;
        engine->problem.max_iterations = stretch < limit - spent ? stretch : limit - spent;
        status = engine->plan.optimizer->minimise(engine->state, fit, goal, err);
        if (fit->converged || lss_scale_has_collapsed(design, fit) ||
            (engine->can_collapse && lss_scale_has_fallen(design, fit, engine->first_scale)))
            break;
    }
    engine->problem.max_iterations = limit;
    return status;
}

static size_t count_items(const lss_penalty *penalty)
{
    return penalty->n_contrasts + penalty->n_groups;
}

static lss_status prepare_refit(lss_engine *engine, lss_error *err)
{
    const lss_design *design = engine->problem.design;
    size_t most = 0;
    engine->structure = LSS_NEW(&engine->arena, double *, design->n_terms);
    for (size_t t = 0; t < design->n_terms && engine->structure; t++) {
        const size_t count = count_items(&design->terms[t].penalty);
        engine->structure[t] = LSS_NEW(&engine->arena, double, count);
        most = count > most ? count : most;
    }
    engine->norms = LSS_NEW(&engine->arena, double, most);
    const lss_status status = lss_fit_init(&engine->refit, &engine->problem, &engine->arena, err);
    return status == LSS_OK
               ? engine->plan.optimizer->create(&engine->problem, &engine->refit_state, err)
               : status;
}

/* The fit without lasso-type terms is where the pilots start, and what the scale is measured by. */
static lss_status start_without_terms(lss_engine *engine, lss_error *err)
{
    for (size_t t = 0; t < engine->problem.design->n_terms; t++)
        if (lss_penalty_has_lambda(engine->fit.penalties[t].penalty))
            engine->fit.penalties[t].lambda = INFINITY;
    lss_status status = lss_engine_minimise(engine, (lss_goal){0}, err);
    if (status == LSS_OK)
        status =
            lss_scale_init(&engine->scale, &engine->problem, &engine->fit, &engine->arena, err);
    return status == LSS_OK ? lss_engine_adapt(engine, err) : status;
}

lss_status lss_engine_init(lss_engine *engine, const lss_problem *problem, const lss_plan *plan,
                           lss_error *err)
{
    const lss_design *design = problem->design;
    *engine = (lss_engine){.problem = *problem, .plan = *plan};
    engine->targets = LSS_NEW(&engine->arena, double, design->n_terms);
    engine->lambdas = LSS_NEW(&engine->arena, double, design->n_terms);
    for (size_t i = 0; i < LSS_N_KAPPAS; i++)
        engine->factors[i] = LSS_NEW(&engine->arena, const double *, design->n_terms);
    lss_status status = lss_fit_init(&engine->fit, problem, &engine->arena, err);
    if (status == LSS_OK)
        status = lss_fit_init(&engine->last_sound, problem, &engine->arena, err);
    if (status == LSS_OK)
        status = lss_fit_start(&engine->fit, problem, err);
    engine->can_collapse = !plan->follows_scale && lss_scale_can_collapse(problem);
    if (status == LSS_OK && engine->can_collapse)
        engine->first_scale = engine->fit.beta[design->predictors[1].coefficients.first];
    if (status == LSS_OK)
        status = plan->optimizer->create(&engine->problem, &engine->state, err);
    if (status == LSS_OK && plan->refit)
        status = prepare_refit(engine, err);

    bool adaptive = false;
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        adaptive |= lss_adaptive_of(&design->terms[t]) != LSS_ADAPTIVE_NONE;
        engine->fit.penalties[t].lambda = 0;
    }
    return status == LSS_OK && (adaptive || plan->follows_scale) ? start_without_terms(engine, err)
                                                                 : status;
}

void lss_engine_free(lss_engine *engine)
{
    if (engine->plan.optimizer) {
        engine->plan.optimizer->destroy(engine->state);
        engine->plan.optimizer->destroy(engine->refit_state);
    }
    lss_arena_free(&engine->arena);
}

/* What the term's lambda in the fit is a multiple of its lambda in `engine->lambdas`. */
static double multiplier(lss_engine *engine, size_t term)
{
    const bool *follows = engine->plan.follows_scale;
    return follows && follows[term] ? lss_scale_precision(&engine->scale, &engine->fit) : 1;
}

static void set_lambdas(lss_engine *engine)
{
    for (size_t t = 0; t < engine->problem.design->n_terms; t++)
        engine->fit.penalties[t].lambda = engine->lambdas[t] * multiplier(engine, t);
}

/* One step at a time, from a cold start, so that the optimizer moves each parameter with the others
 * held, and the lambdas keep up with the scale. */
static lss_status follow_scale(lss_engine *engine, lss_goal goal, lss_error *err)
{
    lss_fit *fit = &engine->fit;
    const size_t limit = engine->problem.max_iterations;
    lss_status status = LSS_OK;
    int n_calm = 0;
    engine->problem.max_iterations = 1;
    const size_t n_steps = goal.passing && limit > STEPS_IN_PASSING ? STEPS_IN_PASSING : limit;
    for (size_t i = 0; i < n_steps && n_calm < 2 && status == LSS_OK; i++) {
        const double before = fit->loglik;
        set_lambdas(engine);
        fit->loglik = -INFINITY;
        status = lss_engine_minimise(engine, goal, err);
        const bool calm =
            fabs(fit->loglik - before) < (goal.passing ? AT_REST_IN_PASSING : AT_REST);
        n_calm = calm ? n_calm + 1 : 0;
        if (fit->df > SATURATED * engine->problem.n ||
            lss_scale_has_collapsed(engine->problem.design, fit))
            break;
    }
    engine->problem.max_iterations = limit;
    fit->converged = n_calm == 2;
    return status;
}

static lss_status settle(lss_engine *engine, lss_goal goal, lss_error *err)
{
    if (engine->plan.follows_scale)
        return follow_scale(engine, goal, err);
    set_lambdas(engine);
    return lss_engine_minimise(engine, goal, err);
}

lss_status lss_engine_lambda_max(lss_engine *engine, size_t term, double *lambda, lss_error *err)
{
    const lss_status status =
        lss_applied_lambda_max(&engine->fit.penalties[term], engine->fit.gradient, lambda, err);
    *lambda /= multiplier(engine, term);
    return status;
}

bool lss_penalty_is_concave(const lss_penalty *penalty)
{
    return lss_penalty_has_lambda(penalty) &&
           (penalty->outer == LSS_OUTER_SCAD || penalty->outer == LSS_OUTER_MCP ||
            penalty->outer == LSS_OUTER_L0 ||
            (penalty->outer == LSS_OUTER_BRIDGE && penalty->shape < 1));
}

/* Sets the lambdas from which those of concave penalties come down to their targets. */
static lss_status find_way_down(lss_engine *engine, lss_error *err)
{
    const size_t n_terms = engine->problem.design->n_terms;
    bool rises = false;
    for (size_t t = 0; t < n_terms; t++) {
        const lss_applied *applied = &engine->fit.penalties[t];
        const double target = engine->targets[t];
        const bool walks =
            lss_penalty_is_concave(applied->penalty) && target > 0 && isfinite(target);
        engine->lambdas[t] = walks ? applied->lambda / multiplier(engine, t) : target;
        if (target > SAME_LAMBDA * engine->lambdas[t]) {
            engine->lambdas[t] = INFINITY;
            rises = true;
        }
    }
    lss_status status = rises ? settle(engine, (lss_goal){.passing = true}, err) : LSS_OK;
    for (size_t t = 0; t < n_terms && status == LSS_OK; t++)
        if (isinf(engine->lambdas[t]) && isfinite(engine->targets[t]))
            status = lss_engine_lambda_max(engine, t, &engine->lambdas[t], err);
    return status;
}

/* Which local minimum a concave penalty finds depends on the start. So its lambda is always reached
 * in short strides from above, whether it stands alone or on a path. */
static lss_status approach(lss_engine *engine, lss_goal goal, lss_error *err)
{
    const size_t n_terms = engine->problem.design->n_terms;
    lss_status status = find_way_down(engine, err);
    for (int stride = 0; stride < MOST_STRIDES && status == LSS_OK; stride++) {
        bool arrived = true;
        for (size_t t = 0; t < n_terms; t++) {
            engine->lambdas[t] = fmax(engine->targets[t], STRIDE * engine->lambdas[t]);
            arrived &= engine->lambdas[t] == engine->targets[t];
        }
        if (arrived)
            break;
        status = settle(engine, (lss_goal){.passing = true}, err);
    }
    memcpy(engine->lambdas, engine->targets, n_terms * sizeof *engine->lambdas);
    return status == LSS_OK ? settle(engine, goal, err) : status;
}

/* Holds the fit's zeros and ties, and frees the rest. Returns whether they are those of before. */
static bool take_structure(lss_engine *engine)
{
    bool same = true;
    for (size_t t = 0; t < engine->problem.design->n_terms; t++) {
        const lss_applied *applied = &engine->fit.penalties[t];
        lss_applied_norms(applied, engine->fit.beta, engine->norms);
        for (size_t i = 0; i < count_items(applied->penalty); i++) {
            const double factor = engine->norms[i] == 0 ? INFINITY : 0;
            same &= engine->structure[t][i] == factor;
            engine->structure[t][i] = factor;
        }
    }
    return same;
}

static lss_status refit(lss_engine *engine, lss_goal goal, lss_error *err)
{
    const lss_design *design = engine->problem.design;
    const lss_fit *fit = &engine->fit;
    lss_fit *again = &engine->refit;
    const bool known =
        take_structure(engine) && goal.passing && again->converged &&
        memcmp(again->smoothing, fit->smoothing, design->n_quadratics * sizeof(double)) == 0;
    if (!known)
        lss_fit_copy(again, fit, design);
    for (size_t t = 0; t < design->n_terms; t++) {
        again->penalties[t] = fit->penalties[t];
        if (lss_penalty_has_lambda(fit->penalties[t].penalty))
            again->penalties[t].factors = engine->structure[t];
    }
    const lss_status status =
        known ? LSS_OK : engine->plan.optimizer->minimise(engine->refit_state, again, goal, err);
    again->converged &= fit->converged && status == LSS_OK;
    return status;
}

lss_status lss_engine_solve(lss_engine *engine, const lss_setting *setting, lss_goal goal,
                            lss_error *err)
{
    const lss_design *design = engine->problem.design;
    lss_fit *fit = &engine->fit;
    const bool can_return = engine->last_sound.converged;
    if (!fit->converged && can_return)
        lss_fit_copy(fit, &engine->last_sound, design);
    for (size_t t = 0; t < design->n_terms; t++) {
        engine->targets[t] = setting->lambdas[t] * (engine->problem.n / engine->plan.n);
        fit->penalties[t].alpha = setting->alphas[t];
        fit->penalties[t].factors = engine->factors[setting->kappa][t];
    }
    for (size_t q = 0; q < design->n_quadratics; q++)
        fit->smoothing[q] =
            isnan(setting->smoothing[q]) ? fit->smoothing[q] : setting->smoothing[q];

    lss_status status = approach(engine, goal, err);
    fit->converged &= status == LSS_OK;
    if (fit->converged)
        lss_fit_copy(&engine->last_sound, fit, design);
    if (engine->plan.refit && (status == LSS_OK || (status == LSS_ERROR_NUMERIC && can_return)))
        status = refit(engine, goal, err);
    return status == LSS_ERROR_NUMERIC && can_return ? LSS_OK : status;
}
