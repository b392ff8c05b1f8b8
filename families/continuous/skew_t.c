/* SST, the skew t of Fernandez and Steel with mean mu and standard deviation sigma. A t variable
 * with tau degrees of freedom is stretched by nu on the right and by 1 / nu on the left, and the
 * halves are joined with the weights nu^2 : 1. That gives x, and z is x standardised. */
#include "families/continuous/symmetric.h"

/** x = mean + sd z. */
typedef struct scaling {
    lss_jet mean, sd;
    lss_jet log_height; /**< log(2 sd / (nu + 1 / nu)). */
    lss_taylor log_peak;
} scaling;

/** tau / (tau - m). */
static lss_jet inflation(double tau, double m)
{
    return lss_jet_affine(1, m, lss_jet_inverse(lss_jet_variable(SECOND_SHAPE, tau - m)));
}

static scaling scaling_of(double nu, double tau)
{
    const lss_jet right = lss_jet_variable(SHAPE, nu), left = lss_jet_inverse(right);
    const lss_taylor log_peak = lss_t_log_peak(tau);
    const lss_jet half_size =
        lss_jet_mul(lss_jet_exp(lss_jet_of(SECOND_SHAPE, log_peak)), inflation(tau, 1));
    const lss_jet skew = lss_jet_sub(right, left);
    const lss_jet mean = lss_jet_affine(0, 2, lss_jet_mul(half_size, skew));
    const lss_jet square =
        lss_jet_mul(inflation(tau, 2), lss_jet_affine(1, 1, lss_jet_square(skew)));
    const lss_jet sd = lss_jet_sqrt(lss_jet_sub(square, lss_jet_square(mean)));
    const lss_jet height =
        lss_jet_mul(lss_jet_affine(0, 2, sd), lss_jet_inverse(lss_jet_add(right, left)));
    return (scaling){mean, sd, lss_jet_log(height), log_peak};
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
        const lss_jet t = lss_jet_mul(x, x.value < 0 ? nu : lss_jet_inverse(nu));
        const lss_jet g = lss_t_log_density(t.value, tau.value, s.log_peak);
        out[i] = lss_jet_add(s.log_height, lss_jet_apply2(g, t, tau));
    }
}

/* The tail on the far side of x is the rest of its own half. */
static lss_tails tails(const double *shape, double z)
{
    const double nu = shape[0], tau = shape[1];
    const scaling s = scaling_of(nu, tau);
    const double x = s.mean.value + s.sd.value * z;
    if (x < 0)
        return lss_tails_from_lower(M_LN2 - log1p(nu * nu) + lss_t_tails(tau, x * nu).lower);
    return lss_tails_from_upper(M_LN2 - log1p(1 / (nu * nu)) + lss_t_tails(tau, x / nu).upper);
}

static double quantile(const double *shape, double p)
{
    const double nu = shape[0], tau = shape[1], left = 1 / (1 + nu * nu);
    const scaling s = scaling_of(nu, tau);
    const double x = p < left ? lss_t_quantile(tau, p / (2 * left)) / nu
                              : -lss_t_quantile(tau, (1 - p) / (2 * left * nu * nu)) * nu;
    return (x - s.mean.value) / s.sd.value;
}

static double draw(const double *shape, lss_generator *generator)
{
    const double nu = shape[0], tau = shape[1];
    const scaling s = scaling_of(nu, tau);
    const double size = fabs(lss_symmetric_t.standard->definition.draw(&tau, generator));
    const double x = generator->uniform(generator) < 1 / (1 + nu * nu) ? -size / nu : size * nu;
    return (x - s.mean.value) / s.sd.value;
}

static lss_moments moments(const double *shape LSS_UNUSED)
{
    return (lss_moments){0, 1};
}

static const lss_standard standard = {{log_density, NULL, tails, quantile, draw, moments},
                                      .start = {1, 10}};

static const lss_parameter parameters[] = {
    {"mu", LSS_REAL},
    {"sigma", LSS_POSITIVE},
    {"nu", LSS_POSITIVE},
    {"tau", .link = "shiftedlog:2", .lower = 2, .upper = INFINITY}};

const lss_family lss_family_sst = {
    LSS_FAMILY_HEADER,
    .name = "SST",
    .description =
        "Skew t with mean mu, standard deviation sigma, skewness nu and tau degrees of freedom",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE_BUT_INFORMATION(standard),
};
