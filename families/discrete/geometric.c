/* Geometric distribution with mean mu: P(y) = q^y / (1 + mu), where q = mu / (1 + mu). */
#include "families/discrete/discrete.h"

static double log_q(double mu)
{
    return -log1p(1 / mu);
}

static void log_density(const lss_rows *rows, double *out)
{
    const double *mu = rows->theta[MU];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->y[i] * log_q(mu[i]) - log1p(mu[i]);
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const double *y = rows->y, *mu = rows->theta[MU];
    log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const double variance = mu[i] * (1 + mu[i]), score = (y[i] - mu[i]) / variance;
        out->score[MU][i] = score;
        if (out->hessian)
            out->hessian[MU_MU][i] = -(1 + score * (1 + 2 * mu[i])) / variance;
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    const double *mu = rows->theta[k];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = 1 / (mu[i] * (1 + mu[i]));
}

static void log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    for (size_t i = 0; i < rows->count; i++)
        lss_store_tails(lss_tails_from_upper((rows->y[i] + 1) * log_q(rows->theta[MU][i])),
                        &lower[i], &upper[i]);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = floor(log(generator->uniform(generator)) / log_q(rows->theta[MU][i]));
}

static void moments(const lss_rows *rows, double *mean, double *variance)
{
    for (size_t i = 0; i < rows->count; i++) {
        mean[i] = rows->theta[MU][i];
        variance[i] = mean[i] * (1 + mean[i]);
    }
}

static const lss_parameter parameters[] = {{.name = "mu", LSS_POSITIVE}};

const lss_family lss_family_geom = {
    LSS_FAMILY_HEADER,
    .name = "GEOM",
    .aliases = "geometric",
    .description = "Geometric with mean mu",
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
