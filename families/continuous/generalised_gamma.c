/* GG, the generalised gamma: (y / mu)^nu is gamma with mean 1 and shape a = 1 / (sigma nu)^2.
 * With r = log(y / mu),
 *
 *     log f = -(r / sigma)^2 exprel2(nu r) - log(sigma y sqrt(2 pi)) - stirling_error(a),
 *
 * which passes smoothly through the lognormal at nu = 0. */
#include "families/continuous/definition.h"

/** stirling_error(1 / v) as a function of v. */
static lss_taylor stirling_of_inverse(double v)
{
    if (v < 1e-3) {
        const double s = v * v;
        return (lss_taylor){v * (1. / 12 - s / 360), 1. / 12 - s * (1. / 120 - s / 252),
                            -v * (1. / 60 - s / 63)};
    }
    const double a = 1 / v;
    const lss_taylor f = lss_stirling_error(a);
    return (lss_taylor){f.value, -a * a * f.first, a * a * a * (2 * f.first + a * f.second)};
}

static void log_density(const lss_rows *rows, lss_jet *out)
{
    lss_jet constant = {0};
    const lss_rows shapes = {.theta = rows->theta + SIGMA, .n_parameters = 2};
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet sigma = lss_jet_variable(SIGMA, rows->theta[SIGMA][i]);
        const lss_jet nu = lss_jet_variable(NU, rows->theta[NU][i]);
        if (!lss_row_repeats(&shapes, i)) {
            const lss_jet v = lss_jet_square(lss_jet_mul(sigma, nu));
            constant =
                lss_jet_add(lss_jet_log(sigma), lss_jet_apply(stirling_of_inverse(v.value), v));
        }
        const double y = rows->y[i], per_mu = 1 / rows->theta[MU][i];
        const lss_jet r =
            lss_jet_of(MU, (lss_taylor){log(y / rows->theta[MU][i]), -per_mu, per_mu * per_mu});
        const lss_jet u = lss_jet_mul(nu, r), z = lss_jet_mul(r, lss_jet_inverse(sigma));
        const lss_jet misfit =
            lss_jet_mul(lss_jet_square(z), lss_jet_apply(lss_exprel2(u.value), u));
        out[i] = lss_jet_affine(-log(y) - LSS_LOG_SQRT_2PI, -1, lss_jet_add(misfit, constant));
    }
}

static double shape_of(const double *theta)
{
    return 1 / lss_square(theta[SIGMA] * theta[NU]);
}

static double information(const double *theta, size_t k)
{
    const double a = shape_of(theta), variance = lss_square(theta[SIGMA]);
    if (k == MU)
        return 1 / (variance * lss_square(theta[MU]));
    if (a > 1e5)
        return k == SIGMA ? 2 / variance : 5 * variance / 12;
    const double scale = 2 + 4 * a * a * lss_stirling_error(a).second;
    if (k == SIGMA)
        return scale / variance;
    const lss_taylor next = lss_log_gamma(a + 1);
    return (scale - 3 + a * (next.second + lss_square(next.first - log(a)))) * a * variance;
}

/* From this shape on, the distribution is lognormal to rounding. */
static const double lognormal_shape = 1e40;

static lss_tails tails(const double *theta, double y)
{
    const double a = shape_of(theta), r = lss_log_or_floor(y / theta[MU]);
    if (a > lognormal_shape)
        return lss_normal_tails(r / theta[SIGMA]);
    const lss_tails gamma = lss_log_gamma_tails(a, theta[NU] * r);
    return theta[NU] > 0 ? gamma : lss_tails_mirrored(gamma);
}

static double quantile(const double *theta, double p)
{
    const double a = shape_of(theta);
    if (a > lognormal_shape)
        return theta[MU] * exp(theta[SIGMA] * lss_normal_quantile(p));
    const lss_tails gamma = theta[NU] > 0 ? lss_tails_at(p) : lss_tails_mirrored(lss_tails_at(p));
    return theta[MU] * exp(lss_log_gamma_quantile(a, gamma) / theta[NU]);
}

/* With a huge shape, gamma draws are too coarse for their spread. */
static double draw(const double *theta, lss_generator *generator)
{
    const double a = shape_of(theta);
    if (a > 1e8)
        return quantile(theta, generator->uniform(generator));
    return lss_above_zero(theta[MU] * exp(lss_draw_log_gamma(generator, a) / theta[NU]));
}

/** log E (y / mu)^k = log Gamma(a + k / nu) - log Gamma(a) - k / nu log a, by Stirling. */
static double log_moment(const double *theta, double k)
{
    const double v = 1 / shape_of(theta), d = k * lss_square(theta[SIGMA]) * theta[NU];
    if (d <= -1)
        return INFINITY;
    const double main =
        lss_square(k * theta[SIGMA] * lss_logrel(d).value) * (1 + d) * lss_exprel2(-log1p(d)).value;
    return main - log1p(d) / 2 + stirling_of_inverse(v / (1 + d)).value -
           stirling_of_inverse(v).value;
}

static lss_moments moments(const double *theta)
{
    const double first = log_moment(theta, 1), second = log_moment(theta, 2);
    const double mean = theta[MU] * exp(first);
    return (lss_moments){mean, isinf(second) ? INFINITY : mean * mean * expm1(second - 2 * first)};
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, log);
    theta[MU] = exp(sample.mean);
    theta[SIGMA] = sample.sd;
    theta[NU] = 0;
}

static const lss_definition definition = {log_density, information, tails, quantile, draw, moments};

static const lss_parameter parameters[] = {
    {"mu", LSS_POSITIVE}, {"sigma", LSS_POSITIVE}, {"nu", LSS_REAL}};

const lss_family lss_family_gg = {
    LSS_FAMILY_HEADER,
    .name = "GG",
    .description = "Generalised gamma with scale mu, spread sigma and power nu",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
