/* gev, the generalised extreme value distribution: F = exp(-exp(-h)), with h as in extreme.h. */
#include "families/continuous/extreme.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet z = lss_jet_variable(Z, rows->y[i]),
                      xi = lss_jet_variable(SHAPE, rows->theta[0][i]);
        if (xi.value * z.value <= -1) {
            out[i] = (lss_jet){.value = -INFINITY};
            continue;
        }
        const lss_jet minus_h = lss_jet_affine(0, -1, lss_reduced_jet(z, xi));
        out[i] = lss_jet_sub(lss_jet_mul(lss_jet_affine(1, 1, xi), minus_h), lss_jet_exp(minus_h));
    }
}

/* The formulas of Prescott and Walden, kept a little away from xi = 0, where they cancel. */
static double information(const double *shape, size_t k)
{
    const double xi =
        fabs(*shape) < 2e-3 ? copysign(2e-3, *shape) : fmin(fmax(*shape, LSS_LEAST_REGULAR_XI), 20);
    const double p = lss_square(1 + xi) * tgamma(1 + 2 * xi), gamma = tgamma(2 + xi);
    if (k <= SIGMA)
        return k == MU ? p : (1 - 2 * gamma + p) / (xi * xi);
    const double q = gamma * (lss_digamma(1 + xi) + (1 + xi) / xi);
    return (M_PI * M_PI / 6 + lss_square(1 - LSS_EULER + 1 / xi) - 2 * q / xi + p / (xi * xi)) /
           (xi * xi);
}

static lss_tails tails(const double *xi, double z)
{
    return lss_tails_mirrored(lss_tails_from_log_hazard(-lss_reduced(z, *xi)));
}

static double quantile(const double *xi, double p)
{
    return lss_unreduced(-log(-log(p)), *xi);
}

/* exp(-h) is exponential, and z = (exp(-h)^(-xi) - 1) / xi. */
static lss_moments moments(const double *shape)
{
    const double xi = *shape;
    if (xi >= 1)
        return (lss_moments){INFINITY, INFINITY};
    const lss_power_moments power = lss_exponential_power_moments(-xi);
    const double mean = lss_unreduced(-power.log_mean_rate, xi);
    return (lss_moments){mean, xi < 0.5 ? power.scaled_variance : INFINITY};
}

static const lss_standard standard = {{log_density, information, tails, quantile, NULL, moments},
                                      .start = {0}};

static const lss_parameter parameters[] = {
    {"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}, {"xi", LSS_REAL}};

const lss_family lss_family_gev = {
    LSS_FAMILY_HEADER,
    .name = "gev",
    .description = "Generalised extreme value with location mu, scale sigma and shape xi",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE(standard),
};
