/* The minimum of the quadratic model with its penalties. */
#include "core/system/inside.h"

lss_status lss_system_minimise(lss_system *system, lss_treatment treatment, const double *beta,
                               const double *gradient, double *minimum, bool *optimal,
                               lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    double *step = system->work[0], *origin = system->work[1], *target = system->work[2];
    lss_status status = LSS_OK;
    *optimal = true;
    if (!system->solver) {
        lss_system_solve(system, gradient, minimum);
        for (size_t j = h->coefficients.first; j < h->coefficients.end; j++)
            minimum[j] += beta[j];
        return status;
    }

    lss_system_apply(system, treatment.penalties);
    lss_system_condense(system, gradient, step);
    lss_hessian_gather(h, beta, origin);
    const lss_quadratic_model model = {system->reduced, step, origin, !system->fresh};
    system->fresh = false;
    status = treatment.c > 0 ? lss_solver_minimise_lqa(system->solver, &model, treatment.c, target,
                                                       optimal, err)
                             : lss_solver_minimise(system->solver, &model, target, optimal, err);

    for (size_t i = 0; i < h->n_dense; i++)
        step[i] = target[i] - origin[i];
    lss_system_expand(system, step);
    for (size_t i = h->n_dense; i < h->n_dense + h->n_sparse; i++)
        target[i] = origin[i] + step[i];
    lss_hessian_scatter(h, target, minimum);
    return status;
}
