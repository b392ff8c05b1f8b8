/* NO, the normal distribution. It is fitted far more often than any other, so its callbacks are
 * written out as loops that vectorise. */
#include "core/numeric/kernel.h"
#include "families/continuous/continuous.h"

#include <stdbool.h>

static void log_of_sigma(const lss_rows *rows, double *out)
{
    const double *sigma = rows->theta[SIGMA];
    bool constant = true;
    for (size_t i = 1; i < rows->count && constant; i++)
        constant = sigma[i] == sigma[0];
    const size_t distinct = constant && rows->count > 0 ? 1 : rows->count;
    lss_vector_log(distinct, sigma, out);
    for (size_t i = distinct; i < rows->count; i++)
        out[i] = out[0];
}

LSS_KERNEL static void log_density(const lss_rows *rows, double *out)
{
    const double *y = rows->y, *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    log_of_sigma(rows, out);
#pragma omp simd
    for (size_t i = 0; i < rows->count; i++) {
        const double z = (y[i] - mu[i]) * (1 / sigma[i]);
        out[i] = -z * z / 2 - out[i] - LSS_LOG_SQRT_2PI;
    }
}

LSS_KERNEL static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const double *y = rows->y, *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    double *log_f = out->log_density, *d_mu = out->score[MU], *d_sigma = out->score[SIGMA];
    log_of_sigma(rows, log_f);
#pragma omp simd
    for (size_t i = 0; i < rows->count; i++) {
        const double precision = 1 / sigma[i], z = (y[i] - mu[i]) * precision;
        log_f[i] = -z * z / 2 - log_f[i] - LSS_LOG_SQRT_2PI;
        d_mu[i] = z * precision;
        d_sigma[i] = (z * z - 1) * precision;
    }
    if (!out->hessian)
        return;
    double *mu_mu = out->hessian[MU_MU], *mu_sigma = out->hessian[MU_SIGMA];
    double *sigma_sigma = out->hessian[SIGMA_SIGMA];
#pragma omp simd
    for (size_t i = 0; i < rows->count; i++) {
        const double precision = 1 / sigma[i];
        mu_mu[i] = -precision * precision;
        mu_sigma[i] = -2 * d_mu[i] * precision;
        sigma_sigma[i] = -(3 * d_sigma[i] + 2 * precision) * precision;
    }
}

LSS_KERNEL static void information(const lss_rows *rows, size_t k, double *out)
{
    const double *sigma = rows->theta[SIGMA], standard = k == MU ? 1 : 2;
#pragma omp simd
    for (size_t i = 0; i < rows->count; i++)
        out[i] = standard / (sigma[i] * sigma[i]);
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    for (size_t i = 0; i < rows->count; i++)
        lss_store_tails(lss_normal_tails((rows->y[i] - mu[i]) / sigma[i]), lower + i, upper + i);
}

static void quantile(const lss_rows *rows, const double *p, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->theta[MU][i] + rows->theta[SIGMA][i] * lss_normal_quantile(p[i]);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->theta[MU][i] + rows->theta[SIGMA][i] * generator->normal(generator);
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->theta[MU][i];
        variance[i] = lss_square(rows->theta[SIGMA][i]);
    }
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, NULL);
    theta[MU] = sample.mean;
    theta[SIGMA] = sample.sd;
}

/* E|Y - y| - E|Y - Y'| / 2. */
static void crps(const lss_rows *rows, double *out)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    for (size_t i = 0; i < rows->count; i++) {
        const double z = (rows->y[i] - mu[i]) / sigma[i];
        const double distance = z * erf(z * M_SQRT1_2) + 2 * exp(-z * z / 2 - LSS_LOG_SQRT_2PI);
        out[i] = sigma[i] * (distance - M_2_SQRTPI / 2);
    }
}

static const lss_parameter parameters[] = {{"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}};

#define NORMAL                                                                                     \
    LSS_PARAMETERS(parameters), .lower = -INFINITY, .upper = INFINITY, .log_density = log_density, \
                                .derivatives = derivatives, .information = information,            \
                                .log_cdf = log_cdf, .quantile = quantile, .draw = draw,            \
                                .moments = moments, .start = start, .crps = crps

const lss_family lss_family_no = {
    LSS_FAMILY_HEADER,
    .name = "NO",
    .aliases = "gaussian,normal",
    .description = "Normal with mean mu and standard deviation sigma",
    NORMAL,
};

const lss_family lss_family_cnorm = {
    LSS_FAMILY_HEADER,
    .name = "cnorm",
    .description = "NO censored on the left at 0 (the Tobit model)",
    .flags = LSS_CENSORED_AT_ZERO,
    NORMAL,
};
