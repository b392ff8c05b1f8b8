/* tweedie, with mean mu and variance phi mu^p for a power p between 1 and 2: the sum of a Poisson
 * number of gamma jumps, with
 *
 *     rate lambda = mu^(2 - p) / (phi (2 - p)),   shape alpha = (2 - p) / (p - 1).
 *
 * So P(0) = exp(-lambda). For y > 0, with m the rate at mu = y and t = log(mu / y),
 *
 *     log f = log(series sqrt(alpha) / (2 pi y)) - m (e((2 - p) t) + alpha e((1 - p) t)),
 *
 * where e(x) = exp(x) - 1 - x, and the series is that of tweedie_series.h. */
#include "families/continuous/tweedie_series.h"

enum { PHI = 1, POWER };

typedef struct jumps {
    double rate, shape, scale;
} jumps;

static jumps jumps_of(double mu, const double *theta)
{
    const double p = theta[POWER], shape = (2 - p) / (p - 1);
    const double rate = pow(mu, 2 - p) / (theta[PHI] * (2 - p));
    return (jumps){rate, shape, mu / (rate * shape)};
}

static lss_jet excess(lss_jet x)
{
    const double e = lss_exp_excess(x.value);
    return lss_jet_apply((lss_taylor){e, expm1(x.value), exp(x.value)}, x);
}

/** `log_unit` is -log(phi (2 - p)). */
static lss_jet positive_log_density(double y, double mu, lss_jet p, lss_jet log_unit,
                                    lss_tweedie_cache *cache)
{
    const lss_jet up = lss_jet_affine(2, -1, p), down = lss_jet_affine(1, -1, p);
    const lss_jet alpha = lss_jet_mul(lss_jet_affine(-2, 1, p), lss_jet_inverse(down));
    const double log_y = log(y);
    const lss_jet log_m = lss_jet_add_scaled(log_unit, log_y, up), m = lss_jet_exp(log_m);
    const lss_jet t = lss_jet_of(MU, (lss_taylor){log(mu / y), 1 / mu, -1 / (mu * mu)});
    const lss_jet misfit =
        lss_jet_add(excess(lss_jet_mul(up, t)), lss_jet_mul(alpha, excess(lss_jet_mul(down, t))));
    const lss_jet series =
        lss_jet_apply2(lss_tweedie_series(m.value, alpha.value, cache), log_m, alpha);
    const lss_jet front = lss_jet_affine(-log_y - 2 * LSS_LOG_SQRT_2PI, 0.5, lss_jet_log(alpha));
    return lss_jet_sub(lss_jet_add(front, series), lss_jet_mul(m, misfit));
}

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *mu = rows->theta[MU];
    const lss_rows shapes = {.theta = rows->theta + PHI, .n_parameters = 2};
    double log_mu[LSS_BLOCK];
    lss_vector_log(rows->count, mu, log_mu);
    lss_tweedie_cache cache = {0};
    lss_jet log_unit = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet p = lss_jet_variable(POWER, rows->theta[POWER][i]),
                      up = lss_jet_affine(2, -1, p);
        if (!lss_row_repeats(&shapes, i)) {
            const lss_jet phi = lss_jet_variable(PHI, rows->theta[PHI][i]);
            log_unit = lss_jet_affine(0, -1, lss_jet_add(lss_jet_log(phi), lss_jet_log(up)));
        }
        if (rows->y[i] > 0) {
            out[i] = positive_log_density(rows->y[i], mu[i], p, log_unit, &cache);
        } else {
            const lss_jet log_mean =
                lss_jet_of(MU, (lss_taylor){log_mu[i], 1 / mu[i], -1 / (mu[i] * mu[i])});
            out[i] = lss_jet_affine(0, -1,
                                    lss_jet_exp(lss_jet_add(log_unit, lss_jet_mul(up, log_mean))));
        }
    }
}

/* Exact for mu. For the others it blends two limits: with few or sharp jumps they are as good as
 * observed, and with a high rate y is normal and tells only of its variance. */
static double information(const double *theta, size_t k)
{
    const double mu = theta[MU], phi = theta[PHI], p = theta[POWER];
    const jumps j = jumps_of(mu, theta);
    if (k == MU)
        return j.rate * (2 - p) / (mu * mu);
    const double low = j.rate * exp(-2 * j.rate / (1 + j.shape)), high = lss_square(expm1(-j.rate));
    if (k == PHI)
        return (low * (1 + j.shape) + high / 2) / (phi * phi);
    const double log_mu = log(mu), d_rate = 1 / (2 - p) - log_mu, d_scale = 1 / (p - 1) + log_mu;
    const double d_shape = -1 / lss_square(p - 1);
    const double shape_alone = (0.5 + 0.5 / (1 + j.shape)) / lss_square(j.shape);
    const double observed = d_rate * d_rate + lss_square(j.shape * d_scale + d_shape) / j.shape +
                            shape_alone * d_shape * d_shape;
    return low * observed + high * (log_mu * log_mu / 2 + 1 / (1 + j.rate));
}

static lss_tails tails(const double *theta, double y)
{
    const jumps j = jumps_of(theta[MU], theta);
    if (y < 0 || y == INFINITY)
        return lss_tails_at(y > 0);
    if (y == 0)
        return lss_tails_from_lower(-j.rate);
    const bool upper = y > theta[MU] || j.rate < 0.5;
    const double tail =
        lss_tweedie_tail(jumps_of(y, theta).rate, j.shape, j.rate, y / j.scale, upper);
    return upper ? lss_tails_from_upper(tail)
                 : lss_tails_from_lower(lss_log_add_exp(-j.rate, tail));
}

static double quantile(const double *theta, double p)
{
    const jumps j = jumps_of(theta[MU], theta);
    if (log(p) <= -j.rate)
        return 0;
    const double guess = log(theta[MU] / -expm1(-j.rate));
    const double spread = sqrt((1 + 1 / j.shape) / (1 + j.rate));
    const lss_positive_search search = {log_density, tails, 3, theta};
    return lss_positive_quantile(&search, p, guess, spread);
}

static double draw(const double *theta, lss_generator *generator)
{
    const jumps j = jumps_of(theta[MU], theta);
    const double count = generator->poisson(generator, j.rate);
    return count > 0 ? lss_above_zero(j.scale * generator->gamma(generator, count * j.shape)) : 0;
}

static lss_moments moments(const double *theta)
{
    return (lss_moments){theta[MU], theta[PHI] * pow(theta[MU], theta[POWER])};
}

static double is_zero(double y)
{
    return y == 0;
}

/* The rate comes from the share of zeros where there are some, and otherwise from the variance. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, NULL);
    const double mu = lss_positive_mean(sample), zeros = lss_sample_of(rows, weights, is_zero).mean;
    const double rate = zeros > 0 && zeros < 1 ? -log(zeros) : 2 * lss_square(mu / sample.sd);
    theta[MU] = mu;
    theta[PHI] = 2 * sqrt(mu) / rate;
    theta[POWER] = 1.5;
}

static const lss_definition definition = {log_density, information, tails, quantile, draw, moments};

static const lss_parameter parameters[] = {
    {"mu", LSS_POSITIVE},
    {"phi", LSS_POSITIVE},
    {"power", .link = "logit", .lower = 1, .upper = 2, .at_upper = "GA"}};

const lss_family lss_family_tweedie = {
    LSS_FAMILY_HEADER,
    .name = "tweedie",
    .description = "Compound Poisson-gamma with mean mu and variance phi mu^power",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    .flags = LSS_MASS_AT_LOWER,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
