/* SHASHo, the sinh-arcsinh distribution of Jones and Pewsey: sinh(tau asinh(z) - nu) is standard
 * normal. */
#include "families/continuous/location_scale.h"

#include <gsl/gsl_sf_bessel.h>

static void log_density(const lss_rows *rows, lss_jet *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet nu = lss_jet_variable(SHAPE, rows->theta[0][i]);
        const lss_jet tau = lss_jet_variable(SECOND_SHAPE, rows->theta[1][i]);
        const lss_jet inner = lss_jet_asinh(lss_jet_variable(Z, rows->y[i]));
        const lss_jet outer = lss_jet_sub(lss_jet_mul(tau, inner), nu);
        const lss_jet log_jacobian = lss_jet_add(
            lss_jet_log(tau), lss_jet_sub(lss_jet_log_cosh(outer), lss_jet_log_cosh(inner)));
        out[i] = lss_jet_add_scaled(log_jacobian, -0.5, lss_jet_square(lss_jet_sinh(outer)));
        out[i].value -= LSS_LOG_SQRT_2PI;
    }
}

static lss_tails tails(const double *shape, double z)
{
    const double nu = shape[0], tau = shape[1];
    return lss_normal_tails(sinh(tau * asinh(z) - nu));
}

static double quantile(const double *shape, double p)
{
    const double nu = shape[0], tau = shape[1];
    return sinh((asinh(lss_normal_quantile(p)) + nu) / tau);
}

/** E cosh(q asinh N) for a standard normal N. */
static double mean_cosh(double q)
{
    if (!(q < 250))
        return INFINITY;
    const double bessel = exp(gsl_sf_bessel_lnKnu((q + 1) / 2, 0.25)) +
                          exp(gsl_sf_bessel_lnKnu(fabs(q - 1) / 2, 0.25));
    return exp(0.25 - LSS_LOG_SQRT_2PI) / 2 * bessel;
}

static lss_moments moments(const double *shape)
{
    const double nu = shape[0], tau = shape[1];
    const double mean = nu == 0 ? 0 : sinh(nu / tau) * mean_cosh(1 / tau);
    if (tau > 1e4) /* The general formula cancels. The constant is E asinh(N)^2. */
        return (lss_moments){mean, 0.633158900004953 * lss_square(cosh(nu / tau) / tau)};
    const double square = (cosh(2 * nu / tau) * mean_cosh(2 / tau) - 1) / 2;
    return (lss_moments){mean, isinf(square) ? INFINITY : fmax(square - mean * mean, 0)};
}

static const lss_standard standard = {{log_density, NULL, tails, quantile, NULL, moments},
                                      .start = {0, 1}};

static const lss_parameter parameters[] = {
    {"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}, {"nu", LSS_REAL}, {"tau", LSS_POSITIVE}};

const lss_family lss_family_shasho = {
    LSS_FAMILY_HEADER,
    .name = "SHASHo",
    .description = "Sinh-arcsinh with location mu, scale sigma, skewness nu and tails tau",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE_BUT_INFORMATION(standard),
};
