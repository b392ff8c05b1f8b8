/* Backfitting: IWLS cycles bring the fit near its optimum, and joint Newton steps finish it. */
#include "optimizers/backfit/backfit.h"

#include "optimizers/backfit/state.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* With more entries in a row, the Hessian costs several passes of the gradient alone. */
enum { FEW_ENTRIES = 12 };

static void destroy(void *state)
{
    lss_backfit *b = state;
    if (!b)
        return;
    for (size_t k = 0; k < b->problem->design->n_parameters && b->blocks; k++)
        lss_system_free(&b->blocks[k]);
    lss_system_free(&b->joint);
    lss_arena_free(&b->arena);
    free(b);
}

static lss_status create(const lss_problem *problem, void **state, lss_error *err)
{
    const lss_design *design = problem->design;
    const size_t n_parameters = design->n_parameters;
    lss_backfit *b = *state = calloc(1, sizeof *b);
    if (!b)
        return LSS_OUT_OF_MEMORY(err);
    const lss_basis_shape shape = lss_terms_shape(design, (lss_range){0, design->n_terms});
    b->problem = problem;
    b->fast = shape.n_dense / 4 + shape.n_singles + 2 * shape.n_quads > FEW_ENTRIES ? 0.2 : 0.02;
    b->blocks = LSS_NEW(&b->arena, lss_system, n_parameters);
    b->grams = LSS_NEW(&b->arena, lss_gram *, n_parameters + 1);
    b->reach = LSS_NEW(&b->arena, double, n_parameters);
    b->prepared_smoothing = LSS_NEW(&b->arena, double, design->n_quadratics);
    b->amplitudes = LSS_NEW(&b->arena, double, design->n_basis);
    b->score = LSS_NEW(&b->arena, double, design->n_basis);
    double **vectors[] = {&b->visited, &b->gradient,  &b->slope, &b->target,
                          &b->step,    &b->bent_step, &b->trial};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(&b->arena, double, design->n_coefficients);

    lss_status status = lss_pass_init(&b->pass, design, problem->data,
                                      lss_monitor_threads(problem->monitor), &b->arena, err);
    if (status == LSS_OK)
        status = lss_system_init_for(&b->joint, &b->pass, (lss_range){0, n_parameters},
                                     LSS_WEIGHTING_OBSERVED, &b->arena, err);
    for (size_t k = 0; k < n_parameters && status == LSS_OK; k++)
        status = lss_system_init_for(&b->blocks[k], &b->pass, (lss_range){k, k + 1},
                                     LSS_WEIGHTING_EXPECTED, &b->arena, err);
    return status == LSS_OK ? lss_smoother_create(problem, &b->arena, &b->smoother, err) : status;
}

static lss_status measure_df(lss_backfit *b, lss_error *err)
{
    const lss_problem *problem = b->problem;
    lss_fit *fit = b->fit;
    const lss_treatment treatment = {fit->penalties, problem->df_by_trace ? problem->lqa_c : 0};
    bool complete = false;
    lss_status status = lss_fit_count_df(fit, problem, &complete, err);
    if (status != LSS_OK || complete)
        return status;
    status = lss_backfit_ensure(b, lss_backfit_errand(b, lss_backfit_blocks_are_stale(b, 0), false),
                                err);
    for (size_t k = 0; k < problem->design->n_parameters && status == LSS_OK; k++) {
        bool mended = false;
        status = lss_system_prepare(&b->blocks[k], fit->smoothing, &mended, err);
        if (status != LSS_OK || !lss_system_factor(&b->blocks[k], treatment, fit->beta))
            continue;
        status = lss_system_invert(&b->blocks[k], err);
        if (status == LSS_OK)
            lss_system_df(&b->blocks[k], fit->smoothing, fit->term_df);
    }
    fit->df = 0;
    for (size_t t = 0; t < problem->design->n_terms; t++)
        fit->df += fit->term_df[t];
    return status;
}

/* Picks up where the last call ended, if the caller has left the coefficients there. */
static void resume(lss_backfit *b, lss_fit *fit, lss_goal goal)
{
    const lss_design *design = b->problem->design;
    const size_t bytes = design->n_coefficients * sizeof *fit->beta;
    b->fit = fit;
    b->joint.hessian.aliased = fit->aliased;
    for (size_t k = 0; k < design->n_parameters; k++)
        b->blocks[k].hessian.aliased = fit->aliased;
    if (!goal.passing || memcmp(b->visited, fit->beta, bytes) != 0) {
        b->held = (lss_errand){0};
        b->since_blocks = INFINITY;
        return;
    }
    memcpy(fit->gradient, b->gradient, bytes);
    fit->loglik = b->sums.loglik;
    fit->pearson = b->sums.pearson;
}

static bool lacks_smoothing(const lss_fit *fit, const lss_design *design)
{
    bool lacks = false;
    for (size_t q = 0; q < design->n_quadratics; q++)
        lacks |= isnan(fit->smoothing[q]);
    return lacks;
}

static lss_status descend(lss_backfit *b, lss_goal goal, bool cold, lss_error *err)
{
    const size_t limit = b->fit->iterations + b->problem->max_iterations;
    lss_smoother_release(b->smoother);
    const lss_status status = cold ? lss_backfit_approach(b, goal.smoothing, limit, err) : LSS_OK;
    return status == LSS_OK ? lss_backfit_newton(b, goal, limit, err) : status;
}

/* A scale or a shape that may bend freely can close in on a few rows, where the likelihood has no
 * bound, and the criterion follows it. So a fit that fails is tried again with their smooths held
 * stiffer: these multiples of the lambda at which penalty and data weigh the same. */
static lss_status descend_with_restraint(lss_backfit *b, lss_goal goal, lss_error *err)
{
    static const double floors[] = {1, 100, 1e5};
    const lss_design *design = b->problem->design;
    const bool can_restrain = design->predictors[0].quadratics.end < design->n_quadratics;
    lss_arena scratch = {0};
    lss_fit start;
    lss_status status = lss_fit_init(&start, b->problem, &scratch, err);
    if (status == LSS_OK) {
        lss_fit_copy(&start, b->fit, design);
        status = descend(b, goal, true, err);
    }
    for (size_t i = 0; i < sizeof floors / sizeof *floors && can_restrain && status == LSS_OK &&
                       !b->fit->converged;
         i++) {
        start.iterations = b->fit->iterations;
        lss_fit_copy(b->fit, &start, design);
        lss_smoother_restrain(b->smoother, 1, floors[i]);
        status = descend(b, goal, true, err);
        if (status == LSS_OK && b->fit->converged)
            lss_warn(b->problem->warnings,
                     "with the lambdas that %s chose freely the fit had no optimum, so the smooths "
                     "of the parameters after %s were held stiffer",
                     b->problem->criterion.text, design->distribution.family.parameters[0].name);
    }
    lss_arena_free(&scratch);
    return status;
}

static lss_status minimise(void *state, lss_fit *fit, lss_goal goal, lss_error *err)
{
    lss_backfit *b = state;
    const lss_design *design = b->problem->design;
    const bool lacks = lacks_smoothing(fit, design), cold = !isfinite(fit->loglik) || lacks;
    goal.smoothing = (goal.smoothing || lacks) && lss_smoother_has_work(b->smoother);
    resume(b, fit, goal);
    lss_fit_allow_jumps(fit, design, true);

    lss_status status =
        cold && goal.smoothing ? descend_with_restraint(b, goal, err) : descend(b, goal, cold, err);
    if (status == LSS_OK && !goal.passing)
        status = lss_backfit_hop(b, err);
    if (status == LSS_OK)
        status = measure_df(b, err);

    memcpy(b->visited, fit->beta, design->n_coefficients * sizeof *fit->beta);
    memcpy(b->gradient, fit->gradient, design->n_coefficients * sizeof *fit->beta);
    b->sums.loglik = fit->loglik;
    return status;
}

const lss_optimizer lss_backfit_optimizer = {
    .name = "backfit", .create = create, .destroy = destroy, .minimise = minimise};
