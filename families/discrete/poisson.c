/* Poisson distribution: P(y) = mu^y exp(-mu) / y!. */
#include "families/discrete/discrete.h"

#include "core/numeric/kernel.h"

/* Above this count, y log(mu) and log(y!) would cancel too many of each other's digits. */
static const double LARGE = 1000;

static double log_density_of_large(double y, double mu)
{
    return y * lss_log_below_tangent(mu / y, (mu - y) / y) - LSS_LOG_SQRT_2PI - log(y) / 2 -
           lss_stirling_error(y).value;
}

void lss_poisson_log_density(size_t count, const double *y, const double *mu, double *out)
{
    lss_vector_log(count, mu, out);
    for (size_t i = 0; i < count; i++)
        out[i] = y[i] > LARGE ? log_density_of_large(y[i], mu[i])
                              : y[i] * out[i] - mu[i] - lss_log_factorial(y[i]);
}

static void log_density(const lss_rows *rows, double *out)
{
    lss_poisson_log_density(rows->count, rows->y, rows->theta[MU], out);
}

LSS_KERNEL static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const double *y = rows->y, *mu = rows->theta[MU];
    log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++)
        out->score[MU][i] = (y[i] - mu[i]) / mu[i];
    if (out->hessian)
        for (size_t i = 0; i < rows->count; i++)
            out->hessian[MU_MU][i] = -y[i] / (mu[i] * mu[i]);
}

LSS_KERNEL static void information(const lss_rows *rows, size_t k, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = 1 / rows->theta[k][i];
}

/* There are at most y events by time mu if event y + 1 comes later. */
static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++)
        lss_store_tails(lss_gamma_tails(rows->y[i] + 1, rows->theta[MU][i]), &upper[i], &lower[i]);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = generator->poisson(generator, rows->theta[MU][i]);
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++)
        mean[i] = variance[i] = rows->theta[MU][i];
}

static const lss_parameter parameters[] = {{.name = "mu", LSS_POSITIVE}};

const lss_family lss_family_po = {
    LSS_FAMILY_HEADER,
    .name = "PO",
    .aliases = "poisson",
    .description = "Poisson with mean mu",
    LSS_PARAMETERS(parameters),
    LSS_COUNTS,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .log_cdf = log_cdf,
    .draw = draw,
    .moments = moments,
    .start = lss_start_at_mean,
};
