/* Adaptive weights: one over the size of each contrast or group in a pilot fit. */
#include "optimizers/tuning/engine.h"

#include <math.h>

/* The slight ridge has the weight of this many rows. */
static const double RIDGE_ROWS = 0.05;

static bool is_adaptive(const lss_applied *applied)
{
    return applied->penalty->adaptive != LSS_ADAPTIVE_NONE;
}

/* Whether the unpenalised fit has run off along a direction that the rows do not determine. */
static bool has_diverged(const lss_engine *engine)
{
    const lss_fit *fit = engine->fit;
    return !fit->converged;
}

static lss_status fit_with_ridge(const lss_engine *engine, lss_arena *arena, lss_error *err)
{
    const lss_problem *problem = engine->problem;
    lss_fit *fit = engine->fit;
    lss_warn(problem->warnings,
             "the unpenalised fit does not exist, so a slight ridge stands in for "
             "it in the adaptive weights");
    lss_penalty *ridges = LSS_NEW(arena, lss_penalty, problem->design->n_terms);
    const lss_status status = ridges ? lss_fit_start(fit, problem, err) : LSS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < problem->design->n_terms && status == LSS_OK; t++) {
        lss_applied *applied = &fit->penalties[t];
        ridges[t] = *applied->penalty;
        ridges[t].outer = LSS_OUTER_RIDGE;
        applied->penalty = &ridges[t];
        applied->lambda =
            RIDGE_ROWS * (applied->information > 0 ? applied->information / problem->n : 1);
    }
    fit->loglik = -INFINITY;
    return status == LSS_OK ? lss_engine_minimise(engine, (lss_goal){.smoothing = true}, err)
                            : status;
}

static void set_factors(lss_applied *applied, const double *beta, lss_arena *arena)
{
    const size_t count = applied->penalty->n_contrasts + applied->penalty->n_groups;
    double *factors = LSS_NEW(arena, double, count);
    if (!factors)
        return;
    lss_applied_norms(applied, beta, factors);
    for (size_t c = 0; c < count; c++)
        factors[c] = 1 / factors[c];
    applied->factors = factors;
}

lss_status lss_engine_adapt(const lss_engine *engine, lss_arena *arena, lss_error *err)
{
    const lss_design *design = engine->problem->design;
    lss_fit *fit = engine->fit;
    bool needed = false;
    for (size_t t = 0; t < design->n_terms; t++)
        needed |= is_adaptive(&fit->penalties[t]);
    if (!needed)
        return LSS_OK;

    const lss_applied *before = LSS_COPY(arena, lss_applied, fit->penalties, design->n_terms);
    if (!before)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < design->n_terms; t++)
        fit->penalties[t].lambda = 0;
    lss_status status = lss_engine_minimise(engine, (lss_goal){.smoothing = true}, err);
    if (status == LSS_OK && has_diverged(engine))
        status = fit_with_ridge(engine, arena, err);

    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        fit->penalties[t].penalty = before[t].penalty;
        fit->penalties[t].lambda = before[t].lambda;
        if (is_adaptive(&fit->penalties[t]))
            set_factors(&fit->penalties[t], fit->beta, arena);
    }
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}
