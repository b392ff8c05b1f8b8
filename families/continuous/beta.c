/* BE, the beta distribution with mean mu and variance sigma^2 mu (1 - mu). Its shapes are a = n mu
 * and b = n (1 - mu), with n = 1 / sigma^2 - 1. With S for Stirling's error,
 *
 *     log f = -n D + log sqrt(a b / (2 pi n)) - log(y (1 - y)) + S(n) - S(a) - S(b),
 *     D = mu log(mu / y) + (1 - mu) log((1 - mu) / (1 - y)),
 *
 * a form in which nothing cancels as sigma goes to 0. */
#include "families/continuous/definition.h"

static double size_of(double sigma)
{
    return (1 - sigma) * (1 + sigma) / (sigma * sigma);
}

/** log(x / from), given x - from. */
static double log_ratio(double x, double from, double difference)
{
    return fabs(difference) < from / 100 ? log1p(difference / from) : log(x / from);
}

/** D as a function of mu. */
static lss_taylor divergence(double y, double mu)
{
    const double left = log_ratio(y, mu, y - mu), right = log_ratio(1 - y, 1 - mu, mu - y);
    return (lss_taylor){mu * lss_exp_excess(left) + (1 - mu) * lss_exp_excess(right), right - left,
                        1 / (mu * (1 - mu))};
}

/** log sqrt(x) - S(x). */
static lss_jet gamma_part(lss_jet x)
{
    const lss_taylor s = lss_stirling_error(x.value);
    const double r = 1 / x.value;
    return lss_jet_apply(
        (lss_taylor){log(x.value) / 2 - s.value, r / 2 - s.first, -r * r / 2 - s.second}, x);
}

static void log_density(const lss_rows *rows, lss_jet *out)
{
    lss_jet n = {0}, n_part = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const double y = rows->y[i], sigma = rows->theta[SIGMA][i], r = 1 / sigma;
        if (i == 0 || sigma != rows->theta[SIGMA][i - 1]) {
            n = lss_jet_of(SIGMA, (lss_taylor){size_of(sigma), -2 * r * r * r, 6 * r * r * r * r});
            n_part = gamma_part(n);
        }
        const lss_jet mu = lss_jet_variable(MU, rows->theta[MU][i]);
        const lss_jet a = lss_jet_mul(n, mu), b = lss_jet_mul(n, lss_jet_affine(1, -1, mu));
        const lss_jet gammas = lss_jet_sub(lss_jet_add(gamma_part(a), gamma_part(b)), n_part);
        out[i] = lss_jet_sub(gammas, lss_jet_mul(n, lss_jet_of(MU, divergence(y, mu.value))));
        out[i].value -= log(y * (1 - y)) + LSS_LOG_SQRT_2PI;
    }
}

static double information(const double *theta, size_t k)
{
    const double n = size_of(theta[SIGMA]), a = n * theta[MU], b = n * (1 - theta[MU]);
    if (k == MU)
        return n * n * (lss_trigamma(a) + lss_trigamma(b));
    const double in_log_n = 0.5 + a * a * lss_stirling_error(a).second +
                            b * b * lss_stirling_error(b).second -
                            n * n * lss_stirling_error(n).second;
    return in_log_n * lss_square(2 * (n + 1) / (n * theta[SIGMA]));
}

static lss_tails tails(const double *theta, double y)
{
    const double n = size_of(theta[SIGMA]);
    return lss_beta_tails(n * theta[MU], n * (1 - theta[MU]), y);
}

static double quantile(const double *theta, double p)
{
    const double n = size_of(theta[SIGMA]);
    return lss_beta_quantile(n * theta[MU], n * (1 - theta[MU]), p);
}

/* A ratio of gamma variables, kept off the ends, to which it may round. */
static double draw(const double *theta, lss_generator *generator)
{
    const double mu = theta[MU], n = size_of(theta[SIGMA]);
    const double log_a = lss_draw_log_gamma(generator, n * mu);
    const double log_b = lss_draw_log_gamma(generator, n * (1 - mu));
    return fmin(lss_above_zero(mu / (mu + (1 - mu) * exp(log_b - log_a))), 1 - DBL_EPSILON / 2);
}

static lss_moments moments(const double *theta)
{
    return (lss_moments){theta[MU], lss_square(theta[SIGMA]) * theta[MU] * (1 - theta[MU])};
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, NULL);
    theta[MU] = sample.mean > 0 && sample.mean < 1 ? sample.mean : 0.5;
    theta[SIGMA] = fmin(sample.sd / sqrt(theta[MU] * (1 - theta[MU])), 0.9);
}

static const lss_definition definition = {log_density, information, tails, quantile, draw, moments};

static const lss_parameter parameters[] = {{"mu", LSS_PROPORTION}, {"sigma", LSS_PROPORTION}};

const lss_family lss_family_be = {
    LSS_FAMILY_HEADER,
    .name = "BE",
    .aliases = "beta",
    .description = "Beta with mean mu and variance sigma^2 mu (1 - mu)",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = 1,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
