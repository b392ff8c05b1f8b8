/* Correcting M: where it is indefinite, and where it is out of date. */
#include "core/system/system.h"

#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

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

/* Adds curvature in every direction that would break a zero or a tie, and in no other. */
static void stiffen(lss_system *system, const lss_structure *t, double strength)
{
    const size_t n = system->hessian.n_dense;
    const double *diagonal = system->hessian.diagonal;
    double *totals = system->work[1];
    memset(totals, 0, n * sizeof *totals);
    for (size_t i = 0; i < n; i++)
        if (t->cluster[i] != LSS_ZERO)
            totals[t->cluster[i]] += fabs(diagonal[i]);
    for (size_t j = 0; j < n; j++) {
        const uint32_t own = t->cluster[j];
        system->reduced[j * n + j] += strength * fabs(diagonal[j]);
        for (size_t i = 0; i < n && own != LSS_ZERO && totals[own] > 0; i++)
            if (t->cluster[i] == own)
                system->reduced[j * n + i] -= strength * t->sign[i] * t->sign[j] *
                                              (fabs(diagonal[i] * diagonal[j]) / totals[own]);
    }
}

lss_status lss_system_prepare_within(lss_system *system, const double *smoothing,
                                     const lss_applied *penalties, const double *beta, bool *mended,
                                     lss_error *err)
{
    bool positive = false;
    const lss_status status =
        system->solver ? lss_system_reduce(system, smoothing, 0, &positive, err) : LSS_OK;
    *mended = false;
    for (int round = 0; round < 3 && status == LSS_OK && positive; round++) {
        if (lss_system_factor(system, (lss_treatment){NULL, 0}, NULL))
            return LSS_OK;
        positive = lss_system_factor(system, (lss_treatment){penalties, 0}, beta);
        stiffen(system, &system->structure, pow(4, round));
    }
    return status == LSS_OK ? lss_system_prepare(system, smoothing, mended, err) : status;
}

bool lss_system_learn(lss_system *system, const double *step, const double *fell)
{
    const size_t n = system->hessian.n_dense;
    double *s = system->work[0], *y = system->work[1], *ms = system->work[2];
    lss_hessian_gather(&system->hessian, step, s);
    lss_hessian_gather(&system->hessian, fell, y);
    for (size_t i = 0; i < n; i++) {
        ms[i] = lss_dot(n, system->reduced + i * n, s);
        y[i] = lss_hessian_holds(&system->hessian, i) ? 0 : y[i];
    }
    const double expected = lss_dot(n, s, ms), seen = lss_dot(n, s, y);
    if (system->ldl || !(expected > 0 && seen > 0.1 * expected))
        return true;
    for (size_t i = 0; i < n; i++) {
        y[i] /= sqrt(seen);
        ms[i] /= sqrt(expected);
    }
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++)
            system->reduced[j * n + i] += y[i] * y[j] - ms[i] * ms[j];
    system->fresh = true;
    return system->solver || lss_system_factor(system, (lss_treatment){NULL, 0}, NULL);
}

bool lss_system_sees_kink(const lss_system *joint, const lss_system *own)
{
    const lss_hessian *observed = &joint->hessian, *expected = &own->hessian;
    return expected->n_dense > 0 &&
           fabs(observed->diagonal[observed->place[expected->coefficient[0]]]) >
               10 * expected->diagonal[0];
}
