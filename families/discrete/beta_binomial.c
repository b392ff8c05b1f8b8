/* A binomial count whose probability is beta with shapes mu / sigma and (1 - mu) / sigma. With
 * R(y, s) = (1 + s)(1 + 2s)...(1 + (y - 1)s), its probability is the binomial's times
 *
 *     R(y, sigma / mu) R(n - y, sigma / (1 - mu)) / R(n, sigma). */
#include "families/continuous/continuous.h"
#include "families/discrete/discrete.h"

/* Above this many trials, the three ratios cancel too many of each other's digits. */
static const double LARGE = 1e5;

/* Successes and failures are independent negative binomial counts, conditioned on their sum. */
static double log_density_of_large(double y, double n, double mu, double sigma)
{
    return lss_negative_binomial_log_density(y, n * mu, sigma / mu) +
           lss_negative_binomial_log_density(n - y, n * (1 - mu), sigma / (1 - mu)) -
           lss_negative_binomial_log_density(n, n, sigma);
}

static inline void add_overdispersion(lss_surface *f, const lss_rows *rows, size_t i)
{
    const double y = rows->y[i], n = rows->trials[i];
    const double mu = rows->theta[MU][i], sigma = rows->theta[SIGMA][i];
    const lss_surface successes = lss_surface_ratio(sigma, mu, 1);
    const lss_surface failures = lss_surface_ratio(sigma, 1 - mu, -1);
    const lss_taylor all = lss_log_rising(n, sigma);
    lss_surface_add(f, lss_log_rising(y, successes.value), successes);
    lss_surface_add(f, lss_log_rising(n - y, failures.value), failures);
    lss_surface_add(f, (lss_taylor){-all.value, -all.first, -all.second},
                    (lss_surface){.sigma = 1});
    if (n > LARGE)
        f->value = log_density_of_large(y, n, mu, sigma);
}

static void log_density(const lss_rows *rows, double *out)
{
    lss_family_bi.log_density(rows, out);
    for (size_t i = 0; i < rows->count; i++) {
        lss_surface f = {.value = out[i]};
        add_overdispersion(&f, rows, i);
        out[i] = f.value;
    }
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    lss_family_bi.derivatives(rows, out);
    for (size_t i = 0; i < rows->count; i++) {
        lss_surface f = {.value = out->log_density[i],
                         .mu = out->score[MU][i],
                         .mu_mu = out->hessian ? out->hessian[MU_MU][i] : 0};
        add_overdispersion(&f, rows, i);
        lss_surface_store(f, out, i);
    }
}

/* Between two trials of a row. */
static double correlation(double sigma)
{
    return sigma / (1 + sigma);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double spread = sqrt(fmin(correlation(rows->theta[SIGMA][i]), 1 - 2 * DBL_EPSILON));
        const double p = lss_draw_from(&lss_family_be, rows->theta[MU][i], spread, generator);
        out[i] = generator->binomial(generator, rows->trials[i], p);
    }
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    lss_family_bi.moments(rows, mean, variance);
    for (size_t i = 0; i < rows->count; i++)
        variance[i] *= 1 + (rows->trials[i] - 1) * correlation(rows->theta[SIGMA][i]);
}

static void start(const lss_rows *rows, const double *weights, double *theta)
{
    lss_start_at_share(rows, weights, theta);
    const double mu = theta[MU];
    double excess = 0, pairs = 0, most = 1;
    for (size_t i = 0; i < rows->count; i++) {
        const double n = rows->trials[i];
        excess += weights[i] * (lss_square(rows->y[i] - n * mu) / (mu * (1 - mu)) - n);
        pairs += weights[i] * n * (n - 1);
        most = fmax(most, n);
    }
    const double rho = fmin(fmax(pairs > 0 ? excess / pairs : 0, 0.1 / most), 0.9);
    theta[SIGMA] = rho / (1 - rho);
}

static const lss_parameter parameters[] = {
    {.name = "mu", LSS_PROPORTION},
    {.name = "sigma", LSS_POSITIVE, .at_lower = "BI"},
};

const lss_family lss_family_bb = {
    LSS_FAMILY_HEADER,
    .name = "BB",
    .aliases = "betabinomial",
    .description = "Beta-binomial with beta shapes mu / sigma and (1 - mu) / sigma",
    LSS_PARAMETERS(parameters),
    LSS_SUCCESSES,
    .log_density = log_density,
    .derivatives = derivatives,
    .draw = draw,
    .moments = moments,
    .start = start,
};
