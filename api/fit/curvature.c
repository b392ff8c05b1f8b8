#include "api/fit/curvature.h"

/* Parameter k's IWLS system, and after the last of those the joint one. */
static lss_system *system_of(lss_curvature *c, size_t k)
{
    return k < c->problem->design->n_parameters ? &c->blocks[k] : &c->system;
}

lss_status lss_curvature_measure(lss_curvature *c, lss_error *err)
{
    const lss_problem *problem = c->problem;
    const lss_design *design = problem->design;
    const lss_range all = {0, design->n_parameters};
    double *amplitudes = c->amplitudes = LSS_NEW(&c->arena, double, design->n_basis);
    double *score = LSS_NEW(&c->arena, double, design->n_basis);
    c->gradient = LSS_NEW(&c->arena, double, design->n_coefficients);
    c->blocks = LSS_NEW(&c->arena, lss_system, all.end);
    lss_gram **grams = LSS_NEW(&c->arena, lss_gram *, all.end + 1);
    lss_status status = lss_pass_init(&c->pass, design, problem->data,
                                      lss_monitor_threads(problem->monitor), &c->arena, err);
    for (size_t k = 0; k <= all.end && status == LSS_OK; k++) {
        const bool joint = k == all.end;
        status = lss_system_init_for(system_of(c, k), &c->pass, joint ? all : (lss_range){k, k + 1},
                                     joint ? LSS_WEIGHTING_OBSERVED : LSS_WEIGHTING_EXPECTED,
                                     &c->arena, err);
        grams[k] = &system_of(c, k)->gram;
    }
    if (status != LSS_OK)
        return status;

    lss_amplitudes_of(design, c->fit->beta, amplitudes);
    c->sums = lss_pass_sweep(&c->pass, &(lss_pass_request){amplitudes, problem->weights, all, score,
                                                           all.end + 1, grams,
                                                           lss_problem_needs_dispersion(problem)});
    lss_gradient_of(design, score, c->gradient);
    for (size_t k = 0; k <= all.end; k++) {
        system_of(c, k)->hessian.aliased = c->fit->aliased;
        lss_hessian_assemble(&system_of(c, k)->hessian);
    }
    return LSS_OK;
}

/* An optimum can rest on a kink of the density, as the power exponential's does for a power near 1.
 * The observed curvature there says nothing of the uncertainty, so the expected takes its place. */
bool lss_curvature_smooth_kinks(lss_curvature *c)
{
    lss_hessian *joint = &c->system.hessian;
    const size_t n = joint->n_dense;
    bool changed = false;
    for (size_t k = 0; k < c->problem->design->n_parameters; k++) {
        const lss_hessian *own = &c->blocks[k].hessian;
        const size_t m = own->n_dense, first = m > 0 ? joint->place[own->coefficient[0]] : 0;
        if (!lss_system_sees_kink(&c->system, &c->blocks[k]))
            continue;
        for (size_t j = 0; j < m; j++) {
            for (size_t i = 0; i < n; i++)
                joint->dense[(first + j) * n + i] = joint->dense[i * n + first + j] =
                    first <= i && i < first + m ? own->dense[j * m + i - first] : 0;
            joint->diagonal[first + j] = own->diagonal[j];
        }
        changed = true;
    }
    return changed;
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

void lss_curvature_free(lss_curvature *c)
{
    for (size_t k = 0; k <= c->problem->design->n_parameters && c->blocks; k++)
        lss_system_free(system_of(c, k));
    lss_arena_free(&c->arena);
}
