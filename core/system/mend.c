/* Making an indefinite system positive definite. */
#include "core/system/system.h"

#include "core/numeric/dense.h"

#include <cblas.h>
#include <math.h>

/* M becomes Q |L| Q', where Q L Q' is M scaled to a unit diagonal. */
static lss_status flip_eigenvalues(lss_system *system, double least, lss_error *err)
{
    const size_t n = system->hessian.n_dense;
    double *m = system->reduced, *q = system->bent;
    double *scale = system->work[0], *values = system->work[1];
    for (size_t i = 0; i < n; i++)
        scale[i] = sqrt(fmax(fabs(m[i * n + i]), system->ridge[i]));
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            q[j * n + i] = m[j * n + i] / scale[i] / scale[j];
    const lss_status status = lss_eigen(n, q, values, err);
    if (status != LSS_OK)
        return status;
    for (size_t j = 0; j < n; j++) {
        const double root = sqrt(fmax(fabs(values[j]), least));
        for (size_t i = 0; i < n; i++)
            q[j * n + i] *= scale[i] * root;
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasNoTrans, (int)n, (int)n, 1, q, (int)n, 0, m,
                (int)n);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < j; i++)
            m[j * n + i] = m[i * n + j];
    return LSS_OK;
}

lss_status lss_system_prepare(lss_system *system, const double *smoothing, bool *mended,
                              lss_error *err)
{
    const lss_treatment none = {NULL, 0};
    bool positive = false;
    lss_status status = lss_system_reduce(system, smoothing, 0, &positive, err);
    *mended = !positive;
    for (int power = -6; power <= 30 && status == LSS_OK && !positive; power += 2)
        status = lss_system_reduce(system, smoothing, ldexp(1, power), &positive, err);
    for (int power = -12; power <= 0 && status == LSS_OK && positive; power += 4) {
        if (lss_system_factor(system, none, NULL))
            return LSS_OK;
        *mended = true;
        status = flip_eigenvalues(system, pow(10, power), err);
    }
    if (status != LSS_OK)
        return status;
    return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                    "the information matrix cannot be factored; the response or a covariate may "
                    "have values of extreme size");
}
