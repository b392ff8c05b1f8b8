#include "api/fit/infer.h"

#include "api/fit/diagnose.h"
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
    bool on_boundary = false;
    status = lss_diagnose(c, result, &on_boundary, err);
    if (status == LSS_OK && !on_boundary && lss_curvature_smooth_kinks(c))
        status = lss_curvature_factor(c, c->smoothing, &positive, err);
    if (status == LSS_OK && positive && result->converged)
        status = lss_curvature_widen(c, err);
    if (status != LSS_OK || !positive)
        return status;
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
    lss_status status = lss_curvature_measure(&curvature, err);
    if (status == LSS_OK)
        status = conclude(&curvature, result, err);
    lss_curvature_free(&curvature);
    return status;
}
