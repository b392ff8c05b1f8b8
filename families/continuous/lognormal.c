/* LOGNO, the lognormal distribution: log y is normal with mean mu and standard deviation sigma. */
#include "families/continuous/definition.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    double log_y[LSS_BLOCK], log_sigma[LSS_BLOCK];
    lss_vector_log(rows->count, rows->y, log_y);
    lss_vector_log(rows->count, rows->theta[SIGMA], log_sigma);
    for (size_t i = 0; i < rows->count; i++) {
        const double r = 1 / rows->theta[SIGMA][i], z = (log_y[i] - rows->theta[MU][i]) * r;
        out[i] = (lss_jet){.value = -z * z / 2 - log_sigma[i] - log_y[i] - LSS_LOG_SQRT_2PI,
                           .first = {z * r, (z * z - 1) * r},
                           .second = {-r * r, -2 * z * r * r, (1 - 3 * z * z) * r * r}};
    }
}

static double information(const double *theta, size_t k)
{
    return (k == MU ? 1 : 2) / lss_square(theta[SIGMA]);
}

static lss_tails tails(const double *theta, double y)
{
    return lss_normal_tails((lss_log_or_floor(y) - theta[MU]) / theta[SIGMA]);
}

static double quantile(const double *theta, double p)
{
    return exp(theta[MU] + theta[SIGMA] * lss_normal_quantile(p));
}

static lss_moments moments(const double *theta)
{
    const double spread = lss_square(theta[SIGMA]), mean = exp(theta[MU] + spread / 2);
    return (lss_moments){mean, mean * mean * expm1(spread)};
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, log);
    theta[MU] = sample.mean;
    theta[SIGMA] = sample.sd;
}

static const lss_definition definition = {log_density, information, tails, quantile, NULL, moments};

static const lss_parameter parameters[] = {{"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_logno = {
    LSS_FAMILY_HEADER,
    .name = "LOGNO",
    .aliases = "lognormal",
    .description = "Lognormal: log y has mean mu and standard deviation sigma",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
