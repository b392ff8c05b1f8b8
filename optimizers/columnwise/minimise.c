/* The smoothing parameters, and degrees of freedom that are a trace, need a whole Hessian. They are
 * left to backfitting, on the problem narrowed to the working set. */
#include "optimizers/backfit/backfit.h"
#include "optimizers/columnwise/descent.h"
#include "optimizers/columnwise/narrow.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_ALTERNATIONS = 20 };

lss_status lss_descent_create(const lss_problem *problem, const char *name,
                              lss_separable_method *method, void **state, lss_error *err)
{
    const lss_design *design = problem->design;
    *state = NULL;
    if (problem->df_by_trace)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "--optimizer %s has no LQA: for %s, use --optimizer backfit", name,
                        problem->exact ? "--df trace" : "--exact=false");
    lss_descent *d = *state = calloc(1, sizeof *d);
    if (!d)
        return LSS_OUT_OF_MEMORY(err);
    d->problem = problem;
    d->method = method;
    d->screen = lss_screen_create(design, &d->arena);
    d->outside = LSS_NEW(&d->arena, size_t, design->n_coefficients);
    double **const vectors[] = {&d->beta,   &d->gradient, &d->smoothed, &d->origin,
                                &d->target, &d->pull,     &d->fall,     &d->reported};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = LSS_NEW(&d->arena, double, design->n_coefficients);
    lss_status status = lss_matrix_init(&d->matrix, design, &problem->data->frame,
                                        lss_monitor_threads(problem->monitor), &d->arena, err);
    if (status == LSS_OK)
        status = lss_row_state_init(&d->rows, problem, &d->matrix, &d->arena, err);
    return status == LSS_OK ? lss_working_init(&d->set, design, &d->matrix, &d->arena, err)
                            : status;
}

void lss_descent_destroy(void *state)
{
    lss_descent *d = state;
    if (!d)
        return;
    lss_working_free(&d->set);
    lss_arena_free(&d->arena);
    free(d);
}

static lss_status backfit_working_set(lss_descent *descent, lss_fit *fit, lss_goal goal,
                                      lss_error *err)
{
    const lss_optimizer *backfit = &lss_backfit_optimizer;
    lss_narrow narrow;
    void *state = NULL;
    lss_status status = lss_narrow_init(&narrow, &descent->set, descent->problem, fit, err);
    if (status == LSS_OK)
        status = backfit->create(&narrow.problem, &state, err);
    if (descent->cold)
        narrow.fit.loglik = -INFINITY;
    if (status == LSS_OK)
        status = backfit->minimise(state, &narrow.fit, goal, err);
    if (status == LSS_OK) {
        const lss_design *design = &narrow.design;
        for (size_t j = 0; j < design->n_coefficients; j++)
            fit->beta[narrow.coefficient[j]] = narrow.fit.beta[j];
        memcpy(fit->smoothing, narrow.fit.smoothing, design->n_quadratics * sizeof(double));
        memcpy(fit->term_df, narrow.fit.term_df, design->n_terms * sizeof(double));
        fit->df = narrow.fit.df;
        fit->converged = narrow.fit.converged;
        fit->iterations += narrow.fit.iterations;
    }
    backfit->destroy(state);
    lss_arena_free(&narrow.arena);
    return status;
}

static bool smoothing_is_unset(const lss_fit *fit, const lss_design *design)
{
    for (size_t q = 0; q < design->n_quadratics; q++)
        if (isnan(fit->smoothing[q]))
            return true;
    return false;
}

static bool has_moved_from_zero(const lss_working_set *set, size_t first_slot, const lss_fit *fit)
{
    for (size_t s = first_slot; s < set->size; s++)
        if (fit->beta[set->coefficient[s]] != 0)
            return true;
    return false;
}

/* Alternates until the new smoothing lets no further column in. */
static lss_status alternate(lss_descent *descent, lss_fit *fit, lss_goal goal, lss_error *err)
{
    for (int round = 0; round < MAX_ALTERNATIONS; round++) {
        lss_status status = backfit_working_set(descent, fit, goal, err);
        const bool converged = fit->converged;
        const size_t size = descent->set.size;
        if (status == LSS_OK)
            status = lss_descent_run(descent, fit, goal, false, err);
        fit->converged &= converged;
        if (status != LSS_OK || !has_moved_from_zero(&descent->set, size, fit))
            return status;
    }
    fit->converged = false;
    return LSS_OK;
}

lss_status lss_descent_minimise(void *state, lss_fit *fit, lss_goal goal, lss_error *err)
{
    lss_descent *descent = state;
    lss_status status = LSS_OK;
    descent->cold = !isfinite(fit->loglik);
    lss_screen_admit_nonzero(&descent->set, fit);
    if (smoothing_is_unset(fit, descent->problem->design))
        status = backfit_working_set(descent, fit, goal, err);
    if (status == LSS_OK)
        status = lss_descent_run(descent, fit, goal, true, err);
    bool counted = true;
    if (status == LSS_OK)
        status = lss_fit_count_df(fit, descent->problem, &counted, err);
    if (status != LSS_OK || counted || !fit->converged)
        return status;
    return alternate(descent, fit, goal, err);
}
