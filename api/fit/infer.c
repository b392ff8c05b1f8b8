#include "api/fit/infer.h"

#include "core/base/limits.h"

#include <math.h>

/* The cross-products of more selected columns would cost more than the fit, for standard errors
 * that the selection has spoilt anyway. */
enum { MOST_SELECTED_COLUMNS = 400 };

static bool is_too_wide(const lss_problem *problem)
{
    size_t selected = 0, dense = 0;
    for (size_t t = 0; t < problem->design->n_terms; t++) {
        const lss_term *term = &problem->design->terms[t];
        selected += lss_penalty_has_lambda(&term->penalty) ? term->shape.n_dense : 0;
        dense += term->is_sparse ? 0 : term->n_basis;
    }
    return selected > MOST_SELECTED_COLUMNS || dense > LSS_MAX_DENSE_COEFFICIENTS;
}

static lss_status measure(lss_curvature *c, lss_error *err)
{
    const lss_problem *problem = c->problem;
    const lss_design *design = problem->design;
    const lss_range all = {0, design->n_parameters};
    double *amplitudes = c->amplitudes = LSS_NEW(&c->arena, double, design->n_basis);
    double *score = LSS_NEW(&c->arena, double, design->n_basis);
    c->gradient = LSS_NEW(&c->arena, double, design->n_coefficients);
    lss_pass pass;
    lss_status status = lss_pass_init(&pass, design, problem->data,
                                      lss_monitor_threads(problem->monitor), &c->arena, err);
    if (status == LSS_OK)
        status = lss_system_init(&c->system, design, &problem->data->frame, all,
                                 LSS_WEIGHTING_OBSERVED, pass.threads, &c->arena, err);
    if (status != LSS_OK)
        return status;

    lss_gram *const grams[] = {&c->system.gram};
    lss_amplitudes_of(design, c->fit->beta, amplitudes);
    c->sums =
        lss_pass_sweep(&pass, &(lss_pass_request){amplitudes, problem->weights, all, score, 1,
                                                  grams, lss_problem_needs_dispersion(problem)});
    lss_gradient_of(design, score, c->gradient);
    c->system.hessian.aliased = c->fit->aliased;
    lss_hessian_assemble(&c->system.hessian);
    return LSS_OK;
}

lss_status lss_curvature_factor(lss_curvature *c, const double *smoothing, bool *positive,
                                lss_error *err)
{
    const lss_treatment treatment = {c->fit->penalties, c->problem->exact ? 0 : c->problem->lqa_c};
    lss_status status = lss_system_reduce(&c->system, smoothing, 0, positive, err);
    if (status != LSS_OK || (*positive && lss_system_factor(&c->system, treatment, c->fit->beta)))
        return status;
    status = lss_system_prepare(&c->system, smoothing, &c->mended, err);
    *positive = status == LSS_OK && lss_system_factor(&c->system, treatment, c->fit->beta);
    return status == LSS_ERROR_NUMERIC ? LSS_OK : status;
}

static lss_status conclude(lss_curvature *c, lss_result *result, lss_error *err)
{
    const bool quasi = c->problem->design->distribution.family.flags & LSS_QUASI;
    bool positive = false;
    lss_status status =
        isfinite(c->sums.loglik) ? lss_curvature_factor(c, c->smoothing, &positive, err) : LSS_OK;
    if (status == LSS_OK && !positive)
        lss_warn(c->problem->warnings, "the information matrix is singular, so there are no "
                                       "standard errors");
    if (status != LSS_OK || !positive)
        return status;
    result->loglik = c->sums.loglik;
    if (quasi)
        result->dispersion = c->sums.pearson / fmax(result->n - result->df, 1);
    status = lss_diagnose(c, result, err);
    if (status == LSS_OK)
        status = lss_system_invert(&c->system, err);
    const double scale = quasi ? result->dispersion : 1;
    if (status == LSS_OK)
        status = lss_covariance_fill(c, scale, result, err);
    return status == LSS_OK ? lss_test_terms(c, scale, result, err) : status;
}

lss_status lss_infer(const lss_problem *problem, const lss_fit *fit, lss_result *result,
                     lss_error *err)
{
    if (is_too_wide(problem))
        return LSS_OK;
    lss_curvature curvature = {
        .problem = problem, .fit = fit, .beta = fit->beta, .smoothing = fit->smoothing};
    lss_status status = measure(&curvature, err);
    if (status == LSS_OK)
        status = conclude(&curvature, result, err);
    lss_system_free(&curvature.system);
    lss_arena_free(&curvature.arena);
    return status;
}
