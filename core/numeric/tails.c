/* Distribution functions on the log scale. The smaller tail is computed, and the other follows. */
#include "core/numeric/special.h"

#include <float.h>
#include <math.h>

enum { MAX_TERMS = 1000000 };

static const lss_tails undefined = {NAN, NAN};
static const lss_tails below_support = {-INFINITY, 0}, above_support = {0, -INFINITY};

lss_tails lss_tails_at(double p)
{
    return (lss_tails){log(p), log1p(-p)};
}

lss_tails lss_tails_from_lower(double lower)
{
    return lower >= 0 ? above_support : (lss_tails){lower, lss_log1m_exp(lower)};
}

lss_tails lss_tails_from_upper(double upper)
{
    return lss_tails_mirrored(lss_tails_from_lower(upper));
}

lss_tails lss_tails_from_log_hazard(double log_hazard)
{
    const double hazard = exp(log_hazard);
    return (lss_tails){log_hazard < -40 ? log_hazard : lss_log1m_exp(-hazard), -hazard};
}

lss_tails lss_tails_mirrored(lss_tails tails)
{
    return (lss_tails){tails.upper, tails.lower};
}

lss_tails lss_tails_symmetric(double x, double outside)
{
    return x < 0 ? lss_tails_from_lower(outside - M_LN2) : lss_tails_from_upper(outside - M_LN2);
}

/* Laplace's continued fraction takes over before erfc underflows. */
double lss_mills_ratio(double z)
{
    if (z < 20)
        return erfc(z * M_SQRT1_2) / 2 * exp(z * z / 2 + LSS_LOG_SQRT_2PI);
    double denominator = z;
    for (int k = 10; k > 0; k--)
        denominator = z + k / denominator;
    return 1 / denominator;
}

lss_tails lss_normal_tails(double z)
{
    const double size = fabs(z), small = erfc(size * M_SQRT1_2) / 2;
    const double log_small =
        size < 20 ? log(small) : log(lss_mills_ratio(size)) - z * z / 2 - LSS_LOG_SQRT_2PI;
    const lss_tails tails = {log_small, log1p(-small)};
    return z < 0 ? tails : lss_tails_mirrored(tails);
}

/** b0 + a1 / (b1 + a2 / (b2 + ...)) by Lentz's method, for fractions whose parts stay positive. */
typedef struct fraction {
    double value, c, d;
} fraction;

/** Takes in one more level, and returns the relative change. */
static double fraction_extend(fraction *f, double a, double b)
{
    f->d = 1 / (b + a * f->d);
    f->c = b + a / f->c;
    f->value *= f->c * f->d;
    return fabs(f->c * f->d - 1);
}

double lss_log_gamma_log_density(double shape, double r)
{
    return log(shape) / 2 - LSS_LOG_SQRT_2PI - lss_stirling_error(shape).value -
           shape * lss_exp_excess(r);
}

/* Temme's uniform expansion, to the term in 1/shape, for |r| < 1/2. */
static lss_tails large_gamma_tails(double shape, double r)
{
    const double eta = copysign(sqrt(2 * lss_exp_excess(r)), r), d = expm1(r),
                 z = eta * sqrt(shape);
    double c0, c1;
    if (fabs(eta) < 0.01) {
        c0 = -1. / 3 + eta * (1. / 12 + eta * (-2. / 135 + eta * (1. / 864 + eta / 2835)));
        c1 = -1. / 540 + eta * (-1. / 288 + eta / 378);
    } else {
        c0 = 1 / d - 1 / eta;
        c1 = 1 / (eta * eta * eta) - 1 / (d * d * d) - 1 / (d * d) - 1 / (12 * d);
    }
    const double correction = (c0 + c1 / shape) / sqrt(shape);
    const double log_density = -z * z / 2 - LSS_LOG_SQRT_2PI;
    return z < 0 ? lss_tails_from_lower(log_density + log(lss_mills_ratio(-z) - correction))
                 : lss_tails_from_upper(log_density + log(lss_mills_ratio(z) + correction));
}

lss_tails lss_log_gamma_tails(double shape, double r)
{
    if (!(shape > 0) || isnan(r))
        return undefined;
    if (shape > 2e4 && fabs(r) < 0.5)
        return large_gamma_tails(shape, r);
    const double x = shape * exp(r);
    if (isinf(x))
        return above_support;
    const double log_density = lss_log_gamma_log_density(shape, r);
    if (x < shape + 1) {
        double term = 1, sum = 1;
        for (int n = 1; term > DBL_EPSILON / 8 * sum; n++) {
            term *= x / (shape + n);
            sum += term;
        }
        return lss_tails_from_lower(log_density + log(sum / shape));
    }
    const double b0 = x + 1 - shape;
    fraction f = {b0, b0, 0}; /* Legendre's. */
    for (int n = 1; n < MAX_TERMS; n++)
        if (!(fraction_extend(&f, n * (shape - n), b0 + 2 * n) > 2 * DBL_EPSILON))
            break;
    return lss_tails_from_upper(log_density - log(f.value));
}

lss_tails lss_gamma_tails(double shape, double x)
{
    return x <= 0 && shape > 0 ? below_support : lss_log_gamma_tails(shape, log(x / shape));
}

double lss_logit_beta_log_density(double a, double b, double logit)
{
    /* The logs of x and 1 - x relative to their means. */
    const double n = a + b, shift = logit - log(a / b);
    const double left =
        fabs(shift) < 1 ? -log1p(b / n * expm1(-shift)) : log1p(b / a) - lss_log_add_exp(0, -logit);
    const double right =
        fabs(shift) < 1 ? -log1p(a / n * expm1(shift)) : log1p(a / b) - lss_log_add_exp(0, logit);
    return log(a / n * b) / 2 - LSS_LOG_SQRT_2PI - a * lss_exp_excess(left) -
           b * lss_exp_excess(right) + lss_stirling_error(n).value - lss_stirling_error(a).value -
           lss_stirling_error(b).value;
}

/* The continued fraction of DiDonato and Morris, which stays accurate when a or b is huge. */
static double beta_lower_tail(double a, double b, double logit)
{
    const double x = 1 / (1 + exp(-logit)), y = 1 / (1 + exp(logit)), gap = a * y - b * x + 1;
    const double b0 = a * gap / (a + 1);
    fraction f = {b0, b0, 0};
    for (int m = 1; m < MAX_TERMS; m++) {
        const double width = a + (2 * m - 1), step = m * (b - m) * x / width;
        const double numerator = (a + (m - 1)) / width * (a + b + (m - 1)) * x * step;
        const double denominator = m + step + (a + m) / (width + 2) * (gap + m * (1 + y));
        if (!(fraction_extend(&f, numerator, denominator) > 2 * DBL_EPSILON))
            break;
    }
    return lss_logit_beta_log_density(a, b, logit) - log(f.value);
}

/* The normal score of the logit, corrected for its skewness. Its error is about z^3 / min(a, b). */
static double large_beta_score(double a, double b, double logit)
{
    const double deviation = sqrt(1 / a + 1 / b), skewness = (1 / b - 1 / a) / deviation;
    const double z = (logit - log(a / b)) / deviation;
    return z - skewness * (z * z + 2) / 6;
}

lss_tails lss_logit_beta_tails(double a, double b, double logit)
{
    if (!(a > 0 && b > 0) || isnan(logit))
        return undefined;
    if (isinf(logit))
        return logit < 0 ? below_support : above_support;
    /* Near the centre the fraction needs as many terms as the cube root of the shapes. */
    if (fmin(a, b) > 1e12 && fabs(logit - log(a / b)) < 3 * sqrt(1 / a + 1 / b))
        return lss_normal_tails(large_beta_score(a, b, logit));
    return logit < log((a + 1) / (b + 1)) ? lss_tails_from_lower(beta_lower_tail(a, b, logit))
                                          : lss_tails_from_upper(beta_lower_tail(b, a, -logit));
}

lss_tails lss_beta_tails(double a, double b, double x)
{
    const double logit = x <= 0 ? -INFINITY : x >= 1 ? INFINITY : log(x / (1 - x));
    return lss_logit_beta_tails(a, b, logit);
}

/* T^2 / df is the odds of a beta variable with shapes 1/2 and df/2. */
lss_tails lss_t_tails(double df, double t)
{
    if (df == INFINITY)
        return lss_normal_tails(t);
    const double logit = 2 * log(fabs(t) / sqrt(df));
    return lss_tails_symmetric(t, lss_logit_beta_tails(0.5, df / 2, logit).upper);
}
