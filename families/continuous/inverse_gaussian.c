/* IG, the inverse Gaussian distribution with mean mu and variance sigma^2 mu^3:
 *
 *     log f = -(y / mu - 1)^2 / (2 sigma^2 y) - log(sigma sqrt(2 pi y^3)). */
#include "families/continuous/definition.h"

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *y = rows->y, *mu = rows->theta[MU], *sigma = rows->theta[SIGMA];
    double log_y[LSS_BLOCK], log_sigma[LSS_BLOCK];
    lss_vector_log(rows->count, y, log_y);
    lss_vector_log(rows->count, sigma, log_sigma);
    for (size_t i = 0; i < rows->count; i++) {
        const double per_mu = 1 / mu[i], r = 1 / sigma[i], error = (y[i] - mu[i]) * per_mu;
        const double deviance = error * r * r * (error / y[i]), weight = lss_square(r * per_mu);
        out[i] = (lss_jet){
            .value = -deviance / 2 - log_sigma[i] - 1.5 * log_y[i] - LSS_LOG_SQRT_2PI,
            .first = {weight * error, (deviance - 1) * r},
            .second = {[MU_MU] = -weight * (1 + 3 * error) * per_mu,
                       [MU_SIGMA] = -2 * weight * error * r,
                       [SIGMA_SIGMA] = (1 - 3 * deviance) * r * r},
        };
    }
}

static double information(const double *theta, size_t k)
{
    return (k == MU ? 1 / (theta[MU] * lss_square(theta[MU])) : 2) / lss_square(theta[SIGMA]);
}

/** mills(a) - mills(a + width) for a >= 0, by the slope at the middle where it would cancel. */
static double mills_drop(double a, double width)
{
    if (width > 1e-5 * (1 + a))
        return lss_mills_ratio(a) - lss_mills_ratio(a + width);
    const double m = a + width / 2;
    return width * (m > 500 ? (1 - 3 / (m * m)) / (m * m) : 1 - m * lss_mills_ratio(m));
}

/* F = Phi(a) + exp(2 / (mu sigma^2)) Phi(-b), where a and b are (y / mu -+ 1) / (sigma sqrt(y)).
 * In terms of Mills' ratio the exponential factor drops out. */
static lss_tails tails(const double *theta, double y)
{
    if (y <= 0 || y == INFINITY)
        return lss_tails_at(y > 0);
    const double unit = 1 / (theta[SIGMA] * sqrt(y)), a = (y - theta[MU]) / theta[MU] * unit;
    const double log_phi = -a * a / 2 - LSS_LOG_SQRT_2PI;
    if (a < 0)
        return lss_tails_from_lower(log_phi +
                                    log(lss_mills_ratio(-a) + lss_mills_ratio(a + 2 * unit)));
    return lss_tails_from_upper(log_phi + log(mills_drop(a, 2 * unit)));
}

/* The search starts from the lognormal with the same mean and variance. */
static double quantile(const double *theta, double p)
{
    const double spread = sqrt(log1p(lss_square(theta[SIGMA]) * theta[MU]));
    const double guess = log(theta[MU]) + spread * (lss_normal_quantile(p) - spread / 2);
    const lss_positive_search search = {log_density, tails, 2, theta};
    return lss_positive_quantile(&search, p, guess, spread);
}

/* Michael, Schucany and Haas: one of the two roots of deviance = chi-square. */
static double draw(const double *theta, lss_generator *generator)
{
    const double w = theta[MU] * lss_square(theta[SIGMA] * generator->normal(generator)) / 2;
    const double root = 1 + w + sqrt(w * (2 + w));
    return generator->uniform(generator) * (1 + root) < 1 ? theta[MU] * root : theta[MU] / root;
}

static lss_moments moments(const double *theta)
{
    return (lss_moments){theta[MU], lss_square(theta[SIGMA] * theta[MU]) * theta[MU]};
}

static double reciprocal(double y)
{
    return y > 0 ? 1 / y : NAN;
}

/* The maximum likelihood estimates. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_sample sample = lss_sample_of(rows, weights, NULL);
    const double mu = lss_positive_mean(sample);
    const double gap = mu * lss_sample_of(rows, weights, reciprocal).mean - 1;
    theta[MU] = mu;
    theta[SIGMA] = (gap > 1e-8 ? sqrt(gap) : sample.sd / mu) / sqrt(mu);
}

static const lss_definition definition = {log_density, information, tails, quantile, draw, moments};

static const lss_parameter parameters[] = {{"mu", LSS_POSITIVE}, {"sigma", LSS_POSITIVE}};

const lss_family lss_family_ig = {
    LSS_FAMILY_HEADER,
    .name = "IG",
    .description = "Inverse Gaussian with mean mu and variance sigma^2 mu^3",
    LSS_PARAMETERS(parameters),
    .lower = 0,
    .upper = INFINITY,
    LSS_FROM_DEFINITION(definition),
    .start = start,
};
