/* Honest bands for smooths whose lambdas a criterion chose.
 *
 * The inverse of H + S is a posterior covariance only if S is a plausible prior, as REML's is. BIC
 * smooths far more, and its bands would cover about 83% where they claim 95%. So inference takes
 * REML's lambdas, and adds the gap between that posterior's mode and the reported estimate. */
#include "api/fit/curvature.h"

#include "optimizers/smoothing/smoothing.h"

#include <math.h>

enum { MOST_SWEEPS = 8 };

static const double SETTLED = 0.05;

static lss_status choose_by_reml(lss_curvature *c, lss_fit *fit, bool *has_work, lss_error *err)
{
    const lss_design *design = c->problem->design;
    lss_problem problem = *c->problem;
    lss_smoother *smoother = NULL;
    problem.criterion.kind = LSS_REML;
    lss_status status = lss_smoother_create(&problem, &c->arena, &smoother, err);
    *has_work = status == LSS_OK && lss_smoother_has_work(smoother);
    if (*has_work)
        lss_smoother_release(smoother);
    for (size_t k = 0; k < design->n_parameters && *has_work; k++) {
        double gain = INFINITY;
        lss_smoother_start(smoother, &c->blocks[k], fit);
        for (int sweep = 0; sweep < MOST_SWEEPS && gain > SETTLED && status == LSS_OK; sweep++) {
            gain = 0;
            status = lss_smoother_sweep(smoother, &c->blocks[k], fit, true, &gain, err);
        }
    }
    return status;
}

/* The estimate is not REML's mode, so with REML's weaker penalties the observed information may not
 * be positive definite there. */
static void use_expected_information(lss_curvature *c)
{
    lss_gram *const grams[] = {&c->system.gram};
    double *score = LSS_NEW(&c->arena, double, c->problem->design->n_basis);
    if (!score)
        return;
    c->system.gram.weighting = LSS_WEIGHTING_EXPECTED;
    lss_pass_sweep(&c->pass,
                   &(lss_pass_request){c->amplitudes, c->problem->weights,
                                       c->system.gram.parameters, score, 1, grams, false});
    lss_hessian_assemble(&c->system.hessian);
}

lss_status lss_curvature_widen(lss_curvature *c, lss_error *err)
{
    const lss_design *design = c->problem->design;
    const lss_range terms = {0, design->n_terms};
    if (c->problem->criterion.kind == LSS_REML || design->n_quadratics == 0 || c->mended)
        return LSS_OK;
    lss_fit fit = *c->fit;
    fit.gradient = c->gradient;
    fit.smoothing = LSS_COPY(&c->arena, double, c->fit->smoothing, design->n_quadratics);
    double *mode = LSS_NEW(&c->arena, double, design->n_coefficients);
    bool has_work = false, positive = false;
    lss_status status =
        c->arena.failed ? LSS_OUT_OF_MEMORY(err) : choose_by_reml(c, &fit, &has_work, err);
    if (status == LSS_OK && has_work)
        status = lss_curvature_factor(c, fit.smoothing, &positive, err);
    if (status == LSS_OK && has_work && (!positive || c->mended)) {
        use_expected_information(c);
        status = lss_curvature_factor(c, fit.smoothing, &positive, err);
    }
    if (status != LSS_OK || !has_work)
        return status;
    if (!positive)
        return lss_curvature_factor(c, c->smoothing, &positive, err);

    lss_fit_multiply_smoothing(c->fit, design, terms, 1, fit.beta, mode);
    lss_fit_multiply_smoothing(&fit, design, terms, -1, fit.beta, mode);
    lss_system_solve(&c->system, mode, mode);
    for (size_t j = 0; j < design->n_coefficients; j++)
        mode[j] += fit.beta[j];
    c->beta = mode;
    c->smoothing = fit.smoothing;
    return lss_arena_status(&c->arena, err);
}
