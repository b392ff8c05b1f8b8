/* Binomial distribution: P(y) = choose(n, y) mu^y (1 - mu)^(n - y), for n trials. */
#include "families/discrete/discrete.h"

#include "core/numeric/kernel.h"

/* Above this many trials, the terms of the plain formula cancel too many digits. */
static const double LARGE = 1000;

/* Successes and failures are independent Poisson counts, conditioned on their sum. */
static double log_density_of_large(double y, double n, double mu)
{
    const double counts[] = {y, n - y, n}, means[] = {n * mu, n * (1 - mu), n};
    double parts[3];
    lss_poisson_log_density(3, counts, means, parts);
    return parts[0] + parts[1] - parts[2];
}

static void log_density(const lss_rows *rows, double *out)
{
    const double *y = rows->y, *n = rows->trials, *mu = rows->theta[MU];
    double log_failure[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = -mu[i];
    lss_vector_log1p(rows->count, out, log_failure);
    lss_vector_log(rows->count, mu, out);
    for (size_t i = 0; i < rows->count; i++) {
        out[i] = y[i] * out[i] + (n[i] - y[i]) * log_failure[i];
        if (y[i] * (n[i] - y[i]) == 0)
            continue;
        out[i] = n[i] > LARGE ? log_density_of_large(y[i], n[i], mu[i])
                              : out[i] + lss_log_factorial(n[i]) - lss_log_factorial(y[i]) -
                                    lss_log_factorial(n[i] - y[i]);
    }
}

LSS_KERNEL static void slopes(const lss_rows *rows, const lss_derivatives *out)
{
    const double *y = rows->y, *n = rows->trials, *mu = rows->theta[MU];
    for (size_t i = 0; i < rows->count; i++)
        out->score[MU][i] = y[i] / mu[i] - (n[i] - y[i]) / (1 - mu[i]);
    if (out->hessian)
        for (size_t i = 0; i < rows->count; i++)
            out->hessian[MU_MU][i] =
                -y[i] / lss_square(mu[i]) - (n[i] - y[i]) / lss_square(1 - mu[i]);
}

void lss_binomial_slopes(const lss_rows *rows, const lss_derivatives *out)
{
    slopes(rows, out);
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    log_density(rows, out->log_density);
    slopes(rows, out);
}

void lss_binomial_information(const lss_rows *rows, size_t k, double *out)
{
    const double *mu = rows->theta[k];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->trials[i] / (mu[i] * (1 - mu[i]));
}

/* There are at most y successes if uniform number y + 1 in order exceeds mu. */
static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const double *y = rows->y, *n = rows->trials, *mu = rows->theta[MU];
    for (size_t i = 0; i < rows->count; i++)
        lss_store_tails(y[i] < n[i] ? lss_beta_tails(y[i] + 1, n[i] - y[i], mu[i])
                                    : lss_tails_at(0),
                        &upper[i], &lower[i]);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = generator->binomial(generator, rows->trials[i], rows->theta[MU][i]);
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->trials[i] * rows->theta[MU][i];
        variance[i] = mean[i] * (1 - rows->theta[MU][i]);
    }
}

static const lss_parameter parameters[] = {{.name = "mu", LSS_PROPORTION}};

const lss_family lss_family_bi = {
    LSS_FAMILY_HEADER,
    .name = "BI",
    .aliases = "binomial",
    .description = "Binomial with success probability mu",
    LSS_PARAMETERS(parameters),
    LSS_SUCCESSES,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = lss_binomial_information,
    .log_cdf = log_cdf,
    .draw = draw,
    .moments = moments,
    .start = lss_start_at_share,
};
