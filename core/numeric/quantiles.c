/* Quantiles by Newton's method on the log of the smaller tail. The gamma and beta distributions
 * are inverted on the log and logit scales, where their tails are log-concave. */
#include "core/numeric/special.h"

#include <float.h>
#include <gsl/gsl_cdf.h>
#include <math.h>
#include <stdbool.h>

enum { MAX_STEPS = 300 };

/* Steps are limited to a growing reach until the root is bracketed, and then give way to
 * bisection whenever they leave the bracket or fail to shrink. */
double lss_invert_tails(const lss_inversion *problem, lss_tails target)
{
    if (target.lower == -INFINITY || target.upper == -INFINITY)
        return target.lower == -INFINITY ? -INFINITY : INFINITY;
    const bool left = target.lower < target.upper;
    double x = problem->guess, low = -INFINITY, high = INFINITY;
    double reach = problem->spread, last_step = INFINITY;
    for (int n = 0; n < MAX_STEPS; n++) {
        const lss_tails tails = problem->tails(problem->parameters, x);
        const double tail = left ? tails.lower : tails.upper;
        const double miss = left ? tail - target.lower : target.upper - tail;
        if (isnan(miss))
            return NAN;
        *(miss < 0 ? &low : &high) = x;
        double step = -miss * exp(tail - problem->log_density(problem->parameters, x));
        if (fabs(miss) < 1e-9)
            return isfinite(step) ? x + step : x;
        if (isinf(high - low)) {
            if (!(fabs(step) < reach) || x + step == x)
                step = copysign(reach, -miss);
            reach *= 3;
        } else if (!(x + step > low && x + step < high && fabs(step) < last_step / 2)) {
            step = (low + high) / 2 - x;
            if (fabs(step) <= DBL_EPSILON * fabs(x))
                break;
        }
        last_step = fabs(step);
        x += step;
    }
    return x;
}

double lss_normal_quantile(double p)
{
    return p >= 0 && p <= 1 ? gsl_cdf_ugaussian_Pinv(p) : NAN;
}

double lss_normal_score(lss_tails tails)
{
    const bool left = tails.lower < tails.upper;
    const double tail = left ? tails.lower : tails.upper;
    double z = lss_normal_quantile(exp(tail));
    if (tail < -700 && isfinite(tail)) {
        z = -M_SQRT2 * sqrt(-tail);
        for (int n = 0; n < 4 && z > -1e10; n++) /* The slope of the log tail is near -z - 1/z. */
            z += (lss_normal_tails(z).lower - tail) / (z + 1 / z);
    }
    return left ? z : 0 - z;
}

static lss_tails gamma_tails(const void *shape, double r)
{
    return lss_log_gamma_tails(*(const double *)shape, r);
}

static double gamma_log_density(const void *shape, double r)
{
    return lss_log_gamma_log_density(*(const double *)shape, r);
}

double lss_log_gamma_quantile(double shape, lss_tails tails)
{
    /* Wilson and Hilferty's cube root, or else the leading power of the lower tail. */
    const double root = lss_normal_score(tails) / (3 * sqrt(shape)) - 1 / (9 * shape);
    const double guess =
        root > -0.7 ? 3 * log1p(root) : (tails.lower + lss_lgamma(shape + 1)) / shape - log(shape);
    const lss_inversion problem = {gamma_tails, gamma_log_density, &shape, guess, 1 / sqrt(shape)};
    return lss_invert_tails(&problem, tails);
}

static lss_tails beta_tails(const void *parameters, double logit)
{
    const double *shapes = parameters;
    return lss_logit_beta_tails(shapes[0], shapes[1], logit);
}

static double beta_log_density(const void *parameters, double logit)
{
    const double *shapes = parameters;
    return lss_logit_beta_log_density(shapes[0], shapes[1], logit);
}

static double logit_beta_quantile(double a, double b, lss_tails tails)
{
    const double shapes[] = {a, b}, spread = sqrt(1 / a + 1 / b);
    const double guess = log(a / b) + spread * fmin(lss_normal_score(tails), 2);
    return lss_invert_tails(&(lss_inversion){beta_tails, beta_log_density, shapes, guess, spread},
                            tails);
}

double lss_beta_quantile(double a, double b, double p)
{
    return exp(-lss_log_add_exp(0, -logit_beta_quantile(a, b, lss_tails_at(p))));
}

double lss_t_quantile(double df, double p)
{
    if (df == INFINITY)
        return lss_normal_quantile(p);
    const lss_tails size = lss_tails_mirrored(lss_tails_at(2 * (p < 0.5 ? p : 1 - p)));
    return copysign(sqrt(df) * exp(logit_beta_quantile(0.5, df / 2, size) / 2), p - 0.5);
}
