/* LO, the logistic distribution: F(z) = 1 / (1 + exp(-z)). */
#include "families/continuous/location_scale.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *z = rows->y;
    double odds[LSS_BLOCK], log_term[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        odds[i] = -fabs(z[i]);
    lss_vector_exp(rows->count, odds, odds);
    lss_vector_log1p(rows->count, odds, log_term);
    for (size_t i = 0; i < rows->count; i++) {
        const double tail = odds[i] / (1 + odds[i]);
        out[i] = lss_jet_of(Z, (lss_taylor){-fabs(z[i]) - 2 * log_term[i],
                                            copysign(1 - 2 * tail, -z[i]), -2 * tail * (1 - tail)});
    }
}

static double information(const double *shape LSS_UNUSED, size_t k)
{
    return k == MU ? 1. / 3 : (3 + M_PI * M_PI) / 9;
}

static lss_tails tails(const double *shape LSS_UNUSED, double z)
{
    return (lss_tails){-lss_log_add_exp(0, -z), -lss_log_add_exp(0, z)};
}

static double quantile(const double *shape LSS_UNUSED, double p)
{
    return log(p / (1 - p));
}

static lss_moments moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){0, M_PI * M_PI / 3};
}

static const lss_standard standard = {
    .definition = {log_density, information, tails, quantile, NULL, moments}};

static const lss_parameter parameters[] = {{"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_lo = {
    LSS_FAMILY_HEADER,          .name = "LO",
    .aliases = "logistic",      .description = "Logistic with mean mu and scale sigma",
    LSS_PARAMETERS(parameters), LSS_LOCATION_SCALE(standard),
};
