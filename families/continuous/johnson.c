/* JSU, Johnson's SU with mean mu and standard deviation sigma. If tau asinh(x) - nu is standard
 * normal and w = exp(1 / tau^2), then x has mean sqrt(w) sinh(nu / tau) and variance
 * (w - 1) (w cosh(2 nu / tau) + 1) / 2; z is x standardised. */
#include "families/continuous/location_scale.h"

/** x = mean + sd z. */
typedef struct scaling {
    lss_jet mean, sd;
    lss_jet log_slope; /**< log(tau sd). */
} scaling;

static scaling scaling_of(double nu, double tau)
{
    const lss_jet per_tau = lss_jet_inverse(lss_jet_variable(SECOND_SHAPE, tau));
    const lss_jet log_w = lss_jet_square(per_tau), w = lss_jet_exp(log_w);
    const lss_jet skew = lss_jet_sinh(lss_jet_mul(lss_jet_variable(SHAPE, nu), per_tau));
    const lss_jet mean = lss_jet_mul(lss_jet_sqrt(w), skew);
    /* (tau sd)^2 = exprel(log w) ((w + 1) / 2 + mean^2), which tends to 1 as tau grows. */
    const lss_jet slope =
        lss_jet_sqrt(lss_jet_mul(lss_jet_apply(lss_exprel(log_w.value, w.value), log_w),
                                 lss_jet_add(lss_jet_affine(0.5, 0.5, w), lss_jet_square(mean))));
    return (scaling){mean, lss_jet_mul(slope, per_tau), lss_jet_log(slope)};
}

static void log_density(const lss_rows *rows, lss_jet *out)
{
    scaling s = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet nu = lss_jet_variable(SHAPE, rows->theta[0][i]);
        const lss_jet tau = lss_jet_variable(SECOND_SHAPE, rows->theta[1][i]);
        if (!lss_row_repeats(rows, i))
            s = scaling_of(nu.value, tau.value);
        const lss_jet x = lss_jet_add(s.mean, lss_jet_mul(s.sd, lss_jet_variable(Z, rows->y[i])));
        const lss_jet angle = lss_jet_asinh(x), normal = lss_jet_sub(lss_jet_mul(tau, angle), nu);
        const lss_jet log_jacobian = lss_jet_sub(s.log_slope, lss_jet_log_cosh(angle));
        out[i] = lss_jet_add(log_jacobian,
                             lss_jet_affine(-LSS_LOG_SQRT_2PI, -0.5, lss_jet_square(normal)));
    }
}

static lss_tails tails(const double *shape, double z)
{
    const double nu = shape[0], tau = shape[1];
    const scaling s = scaling_of(nu, tau);
    return lss_normal_tails(tau * asinh(s.mean.value + s.sd.value * z) - nu);
}

static double quantile(const double *shape, double p)
{
    const double nu = shape[0], tau = shape[1];
    const scaling s = scaling_of(nu, tau);
    return (sinh((lss_normal_quantile(p) + nu) / tau) - s.mean.value) / s.sd.value;
}

static lss_moments moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){0, 1};
}

static const lss_standard standard = {{log_density, NULL, tails, quantile, NULL, moments},
                                      .start = {0, 2}};

static const lss_parameter parameters[] = {{"mu", LSS_REAL},
                                           {"sigma", LSS_POSITIVE},
                                           {"nu", LSS_REAL},
                                           {"tau", LSS_POSITIVE, .at_upper = "NO"}};

const lss_family lss_family_jsu = {
    LSS_FAMILY_HEADER,
    .name = "JSU",
    .description = "Johnson's SU with mean mu, standard deviation sigma, skewness nu and tails tau",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE_BUT_INFORMATION(standard),
};
