/* WEI, the Weibull distribution: P(Y > y) = exp(-H), with cumulative hazard H = (y / mu)^sigma. */
#include "families/continuous/definition.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *y = rows->y, *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    double r[LSS_BLOCK], hazard[LSS_BLOCK], log_rate[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++) {
        r[i] = y[i] / mu[i];
        log_rate[i] = sigma[i] / y[i];
    }
    lss_vector_log(rows->count, r, r);
    lss_vector_log(rows->count, log_rate, log_rate);
    for (size_t i = 0; i < rows->count; i++)
        hazard[i] = sigma[i] * r[i];
    lss_vector_exp(rows->count, hazard, hazard);
    for (size_t i = 0; i < rows->count; i++) {
        const double h = hazard[i], per_mu = 1 / mu[i], per_sigma = 1 / sigma[i];
        out[i] = (lss_jet){
            .value = log_rate[i] + sigma[i] * r[i] - h,
            .first = {sigma[i] * (h - 1) * per_mu, per_sigma + r[i] * (1 - h)},
            .second = {[MU_MU] = sigma[i] * (1 - h - sigma[i] * h) * per_mu * per_mu,
                       [MU_SIGMA] = (h - 1 + sigma[i] * r[i] * h) * per_mu,
                       [SIGMA_SIGMA] = -per_sigma * per_sigma - r[i] * r[i] * h},
        };
    }
}

static double information(const double *theta, size_t k)
{
    return k == MU ? lss_square(theta[SIGMA] / theta[MU])
                   : LSS_GUMBEL_SCALE_INFORMATION / lss_square(theta[SIGMA]);
}

static lss_tails tails(const double *theta, double y)
{
    return lss_tails_from_log_hazard(theta[SIGMA] * lss_log_or_floor(y / theta[MU]));
}

static double quantile(const double *theta, double p)
{
    return theta[MU] * pow(-log1p(-p), 1 / theta[SIGMA]);
}

static lss_moments moments(const double *theta)
{
    const double q = 1 / theta[SIGMA];
    const lss_power_moments power = lss_exponential_power_moments(q);
    return (lss_moments){theta[MU] * exp(q * power.log_mean_rate),
                         lss_square(theta[MU] * q) * power.scaled_variance};
}

/* log y is a Gumbel minimum. The shape is kept low enough for the largest hazard to be moderate. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, log);
    double scale = sample.sd * sqrt(6) / M_PI;
    const double allowed = log(50 + (double)rows->count);
    for (size_t i = 0; i < rows->count; i++)
        if (rows->y[i] > 0 && isfinite(rows->y[i]) && (!weights || weights[i] > 0))
            scale = fmax(scale, (log(rows->y[i]) - sample.mean) / allowed);
    theta[MU] = exp(sample.mean + LSS_EULER * scale);
    theta[SIGMA] = 1 / scale;
}

static const lss_definition definition = {log_density, information, tails, quantile, NULL, moments};

static const lss_parameter parameters[] = {{"mu", LSS_POSITIVE}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_wei = {
    LSS_FAMILY_HEADER,
    .name = "WEI",
    .aliases = "weibull",
    .description = "Weibull with scale mu and shape sigma",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
