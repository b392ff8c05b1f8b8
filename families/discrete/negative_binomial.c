/* Negative binomial distribution: a Poisson count whose mean is mu times a gamma variable with mean
 * 1 and variance s.
 *
 *     P(y) = (1 + s)(1 + 2s)...(1 + (y - 1)s) mu^y / (y! (1 + mu s)^(y + 1/s))
 *
 * NBI has s = sigma, and NBII has s = sigma / mu. */
#include "families/discrete/discrete.h"

/* Above this count, the terms of the plain formula cancel too many digits. */
static const double LARGE = 1000;

enum { MAX_INFORMATION_TERMS = 50 };

/* The `state` of both families: whether the variance is linear in mu, as for NBII. */
static const bool QUADRATIC = false, LINEAR = true;

static bool is_linear(const lss_rows *rows)
{
    return *(const bool *)rows->state;
}

static double dispersion(const lss_rows *rows, size_t i)
{
    return is_linear(rows) ? rows->theta[SIGMA][i] / rows->theta[MU][i] : rows->theta[SIGMA][i];
}

/* Stirling's formula for all three gamma functions, with the large terms cancelled by hand. */
static double log_density_of_large(double y, double mu, double s)
{
    const double ratio = (1 + y * s) / (1 + mu * s), residual = (y - mu) / (1 + mu * s);
    return y * lss_log_below_tangent(ratio * mu / y, -residual / y) +
           lss_log_below_tangent(ratio, residual * s) / s - log(y * (1 + y * s)) / 2 -
           LSS_LOG_SQRT_2PI - lss_stirling_error(y).value + lss_stirling_change(y, s).value;
}

/* The log density as a function of mu and s. */
static inline lss_surface evaluate(double y, double mu, double log_mu, double s)
{
    const double m = mu * s, r = 1 / (1 + m);
    const lss_taylor rising = lss_log_rising(y, s), logrel = lss_logrel(m);
    return (lss_surface){
        .value = y > LARGE ? log_density_of_large(y, mu, s)
                           : rising.value + y * log_mu - (y * m + mu) * logrel.value -
                                 lss_log_factorial(y),
        .mu = (y - mu) * r / mu,
        .sigma = rising.first - y * mu * r - mu * mu * logrel.first,
        .mu_mu = (m - y * (1 + 2 * m) / mu) * r * r / mu,
        .mu_sigma = (mu - y) * r * r,
        .sigma_sigma = rising.second + y * lss_square(mu * r) - mu * mu * mu * logrel.second,
    };
}

double lss_negative_binomial_log_density(double y, double mu, double s)
{
    return evaluate(y, mu, log(mu), s).value;
}

static void log_density(const lss_rows *rows, double *out)
{
    const double *mu = rows->theta[MU];
    lss_vector_log(rows->count, mu, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = evaluate(rows->y[i], mu[i], out[i], dispersion(rows, i)).value;
}

/* From a function of mu and s to one of mu and sigma. */
static lss_surface substitute(lss_surface f, lss_surface s)
{
    lss_surface result = {
        .mu = f.mu, .mu_mu = f.mu_mu + 2 * f.mu_sigma * s.mu, .mu_sigma = f.mu_sigma * s.sigma};
    lss_surface_add(&result, (lss_taylor){f.value, f.sigma, f.sigma_sigma}, s);
    return result;
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const double *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    lss_vector_log(rows->count, mu, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const lss_surface f = evaluate(rows->y[i], mu[i], out->log_density[i], dispersion(rows, i));
        lss_surface_store(
            is_linear(rows) ? substitute(f, lss_surface_ratio(sigma[i], mu[i], 1)) : f, out, i);
    }
}

/* Fisher's series, to a few per cent. */
static double information_in_dispersion(double mu, double s)
{
    const double x = mu * s / (1 + mu * s);
    double term = lss_square(mu / (1 + mu * s)) / (2 * (1 + s)), sum = term;
    for (int j = 2; j < MAX_INFORMATION_TERMS && term > 0.01 * sum; j++) {
        term *= x * s * j * j / ((j + 1) * (1 + j * s));
        sum += term;
    }
    return sum;
}

/* mu and s are orthogonal. */
static void information(const lss_rows *rows, size_t k, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double mu = rows->theta[MU][i], s = dispersion(rows, i);
        const double slope = !is_linear(rows) ? k == SIGMA : k == SIGMA ? 1 / mu : s / mu;
        out[i] = (k == MU ? 1 / (mu * (1 + mu * s)) : 0) +
                 (slope > 0 ? slope * slope * information_in_dispersion(mu, s) : 0);
    }
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double y = rows->y[i], mu = rows->theta[MU][i], s = dispersion(rows, i);
        lss_store_tails(lss_logit_beta_tails(y + 1, 1 / s, log(mu * s)), &upper[i], &lower[i]);
    }
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double s = dispersion(rows, i), mixing = s * generator->gamma(generator, 1 / s);
        out[i] = generator->poisson(generator, rows->theta[MU][i] * mixing);
    }
}

static void linear_moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->theta[MU][i];
        variance[i] = mean[i] * (1 + rows->theta[SIGMA][i]);
    }
}

static void linear_start(const lss_rows *rows, const double *weights, double *theta)
{
    lss_start_overdispersed(rows, weights, theta);
    theta[SIGMA] *= theta[MU];
}

static const lss_parameter parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_POSITIVE, .at_lower = "PO"},
};

#define NEGATIVE_BINOMIAL                                                                          \
    LSS_PARAMETERS(parameters), LSS_COUNTS,                                                        \
        .log_density = log_density, .derivatives = derivatives, .information = information,        \
        .log_cdf = log_cdf, .draw = draw

const lss_family lss_family_nbi = {
    LSS_FAMILY_HEADER,
    .name = "NBI",
    .aliases = "negbin",
    .description = "Negative binomial with mean mu and variance mu + sigma mu^2",
    NEGATIVE_BINOMIAL,
    .state = &QUADRATIC,
    .moments = lss_overdispersed_moments,
    .start = lss_start_overdispersed,
};

const lss_family lss_family_nbii = {
    LSS_FAMILY_HEADER,
    .name = "NBII",
    .description = "Negative binomial with mean mu and variance mu (1 + sigma)",
    NEGATIVE_BINOMIAL,
    .state = &LINEAR,
    .moments = linear_moments,
    .start = linear_start,
};
