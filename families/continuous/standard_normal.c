/* The standard normal for BCCG. */
#include "families/continuous/symmetric.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *z = rows->y;
    for (size_t i = 0; i < rows->count; i++)
        out[i] = lss_jet_of(Z, (lss_taylor){-z[i] * z[i] / 2 - LSS_LOG_SQRT_2PI, -z[i], -1});
}

static double information(const double *shape LSS_UNUSED, size_t k)
{
    return k == MU ? 1 : 2;
}

static lss_tails tails(const double *shape LSS_UNUSED, double z)
{
    return lss_normal_tails(z);
}

static double quantile(const double *shape LSS_UNUSED, double p)
{
    return lss_normal_quantile(p);
}

static lss_moments moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){0, 1};
}

static lss_taylor area(double shape LSS_UNUSED, double c, double size, bool *beyond)
{
    *beyond = true;
    return (lss_taylor){erfc(c * M_SQRT1_2) / (2 * size), 0, 0};
}

static const lss_standard standard = {
    .definition = {log_density, information, tails, quantile, NULL, moments}};

const lss_symmetric lss_symmetric_normal = {&standard, area};
