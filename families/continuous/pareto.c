/* gpareto, the generalised Pareto distribution: P(Y > y) = exp(-h), with z = y / sigma and h as in
 * extreme.h. */
#include "families/continuous/extreme.h"

enum { SCALE, XI };

static void log_density(const lss_rows *rows, lss_jet *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const lss_jet sigma = lss_jet_variable(SCALE, rows->theta[SCALE][i]);
        const lss_jet xi = lss_jet_variable(XI, rows->theta[XI][i]);
        const lss_jet z = lss_jet_affine(0, rows->y[i], lss_jet_inverse(sigma));
        out[i] = xi.value * z.value <= -1
                     ? (lss_jet){.value = -INFINITY}
                     : lss_jet_sub(lss_jet_mul(lss_jet_affine(-1, -1, xi), lss_reduced_jet(z, xi)),
                                   lss_jet_log(sigma));
    }
}

static double information(const double *theta, size_t k)
{
    const double xi = fmax(theta[XI], LSS_LEAST_REGULAR_XI);
    return (k == SCALE ? 1 / lss_square(theta[SCALE]) : 2 / (1 + xi)) / (1 + 2 * xi);
}

static lss_tails tails(const double *theta, double y)
{
    return lss_tails_from_upper(y <= 0 ? 0 : -lss_reduced(y / theta[SCALE], theta[XI]));
}

static double quantile(const double *theta, double p)
{
    return theta[SCALE] * lss_unreduced(-log1p(-p), theta[XI]);
}

static lss_moments moments(const double *theta)
{
    const double xi = theta[XI], mean = xi < 1 ? theta[SCALE] / (1 - xi) : INFINITY;
    return (lss_moments){mean, xi < 0.5 ? mean * mean / (1 - 2 * xi) : INFINITY};
}

/* A positive xi has every response in its support. The scale matches the geometric mean. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    theta[SCALE] = exp(lss_sample_of(rows, weights, log).mean + LSS_EULER);
    theta[XI] = 0.1;
}

static const lss_definition definition = {log_density, information, tails, quantile, NULL, moments};

static const lss_parameter parameters[] = {{"sigma", LSS_POSITIVE}, {"xi", LSS_REAL}};

const lss_family lss_family_gpareto = {
    LSS_FAMILY_HEADER,
    .name = "gpareto",
    .description = "Generalised Pareto with scale sigma and shape xi",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
