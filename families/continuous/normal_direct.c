/* NO in its predictors, mu and eta = log sigma:
 *
 *     log f = -z^2 / 2 - eta - log sqrt(2 pi),    z = (y - mu) / sigma. */
#include "families/catalogue.h"

#include "core/family/direct.h"
#include "core/numeric/kernel.h"
#include "families/continuous/continuous.h"

/* Within these, no product overflows and the link holds nothing back. */
static const double WIDEST_ETA = 100, WIDEST_Z = 1e50;

/* Sets all but the curvatures. Returns whether all rows are ordinary. */
LSS_KERNEL static bool find_scores(const lss_likelihood *out, size_t count, const double *y)
{
    const double *mu = out->eta[MU], *eta = out->eta[SIGMA], *sigma = out->theta[SIGMA];
    double *log_f = out->loglik, *d_mu = out->score[MU], *d_eta = out->score[SIGMA];
    double *theta = out->theta[MU], *weight = out->weight[MU], *eta_weight = out->weight[SIGMA];
    int64_t strange = 0;
#pragma omp simd reduction(| : strange)
    for (size_t i = 0; i < count; i++) {
        const double precision = 1 / sigma[i], z = (y[i] - mu[i]) * precision;
        strange |= !((fabs(eta[i]) < WIDEST_ETA) & (z * z < WIDEST_Z * WIDEST_Z));
        theta[i] = mu[i];
        log_f[i] = -z * z / 2 - eta[i] - LSS_LOG_SQRT_2PI;
        d_mu[i] = z * precision;
        d_eta[i] = z * z - 1;
        weight[i] = precision * precision;
        eta_weight[i] = 2;
    }
    return !strange;
}

LSS_KERNEL static void find_curvatures(const lss_likelihood *out, size_t count)
{
    const double *d_mu = out->score[MU], *d_eta = out->score[SIGMA], *weight = out->weight[MU];
    double *mu_mu = out->curvature[MU_MU], *mu_eta = out->curvature[MU_SIGMA];
    double *eta_eta = out->curvature[SIGMA_SIGMA];
#pragma omp simd
    for (size_t i = 0; i < count; i++) {
        mu_mu[i] = weight[i];
        mu_eta[i] = 2 * d_mu[i];
        eta_eta[i] = 2 * (d_eta[i] + 1);
    }
}

static bool evaluate(const lss_likelihood *out, size_t count, const double *y, unsigned want)
{
    lss_vector_exp(count, out->eta[SIGMA], out->theta[SIGMA]);
    if (!find_scores(out, count, y))
        return false;
    if (want & LSS_WANT_CURVATURE)
        find_curvatures(out, count);
    return true;
}

const lss_direct lss_direct_normal = {&lss_family_no, evaluate};
