/* The quasi-likelihood of a variance proportional to mu^p: the integral of (y - t) / t^p from y to
 * mu, which is minus half the deviance. `state` points to p. */
#include "families/discrete/discrete.h"
#include "families/loss/loss.h"

static double power_of(const lss_rows *rows)
{
    return *(const double *)rows->state;
}

static double variance(double mu, double p)
{
    return p == 1 ? mu : p == 2 ? mu * mu : pow(mu, p);
}

/* (x^a - 1) / a, from log(x). */
static double power_integral(double log_x, double a)
{
    return a == 0 ? log_x : expm1(a * log_x) / a;
}

static double quasi_likelihood(double y, double mu, double p)
{
    if (y == 0)
        return -mu * mu / variance(mu, p) / (2 - p);
    if (p == 1)
        return y * lss_log_below_tangent(mu / y, (mu - y) / y);
    const double log_ratio = log(mu / y);
    return y * y / variance(y, p) *
           (power_integral(log_ratio, 1 - p) - power_integral(log_ratio, 2 - p));
}

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = quasi_likelihood(rows->y[i], rows->theta[MU][i], power_of(rows));
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const double *y = rows->y, *mu = rows->theta[MU], p = power_of(rows);
    log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const double precision = 1 / variance(mu[i], p);
        out->score[MU][i] = (y[i] - mu[i]) * precision;
        if (out->hessian)
            out->hessian[MU_MU][i] = (p - 1 - p * y[i] / mu[i]) * precision;
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = 1 / variance(rows->theta[k][i], power_of(rows));
}

static const lss_parameter parameters[] = {{.name = "mu", LSS_POSITIVE}};
static const double LINEAR = 1, QUADRATIC = 2;

#define POWER_VARIANCE                                                                             \
    .lower = 0, .upper = INFINITY, .log_density = log_density, .derivatives = derivatives,         \
    .information = information, .start = lss_start_at_mean

const lss_family lss_family_quasipoisson = {
    LSS_FAMILY_HEADER,
    .name = "quasipoisson",
    .description = "Quasi-likelihood with mean mu and a variance proportional to mu",
    LSS_PARAMETERS(parameters),
    .flags = LSS_LOSS | LSS_QUASI | LSS_MASS_AT_LOWER,
    .state = &LINEAR,
    POWER_VARIANCE,
};

const lss_family lss_family_quasi = {
    LSS_FAMILY_HEADER,
    .name = "quasi",
    .description = "Quasi-likelihood with mean mu and a variance proportional to a power of mu (2)",
    LSS_PARAMETERS(parameters),
    .flags = LSS_LOSS | LSS_QUASI | LSS_MASS_AT_LOWER | LSS_VARIANCE_POWER,
    .state = &QUADRATIC,
    POWER_VARIANCE,
};
