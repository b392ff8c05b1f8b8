/* EXP, the exponential distribution: P(Y > y) = exp(-y / mu). */
#include "families/continuous/definition.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    double log_mu[LSS_BLOCK];
    lss_vector_log(rows->count, rows->theta[MU], log_mu);
    for (size_t i = 0; i < rows->count; i++) {
        const double rate = 1 / rows->theta[MU][i], z = rows->y[i] * rate;
        out[i] =
            lss_jet_of(MU, (lss_taylor){-z - log_mu[i], (z - 1) * rate, (1 - 2 * z) * rate * rate});
    }
}

static double information(const double *mu, size_t k LSS_UNUSED)
{
    return 1 / lss_square(*mu);
}

static lss_tails tails(const double *mu, double y)
{
    return lss_tails_from_upper(-y / *mu);
}

static double quantile(const double *mu, double p)
{
    return -*mu * log1p(-p);
}

static lss_moments moments(const double *mu)
{
    return (lss_moments){*mu, lss_square(*mu)};
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    theta[MU] = lss_positive_mean(lss_sample_of(rows, weights, NULL));
}

static const lss_definition definition = {log_density, information, tails, quantile, NULL, moments};

static const lss_parameter parameters[] = {{"mu", LSS_POSITIVE}};

const lss_family lss_family_exp = {
    LSS_FAMILY_HEADER,
    .name = "EXP",
    .aliases = "exponential",
    .description = "Exponential with mean mu",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
