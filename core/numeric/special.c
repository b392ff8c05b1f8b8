/* The gamma function and its kin, and elementary functions with a removable singularity. */
#include "core/numeric/special.h"

#include <math.h>
#include <stddef.h>

#define LENGTH(array) (sizeof(array) / sizeof *(array))

static const lss_taylor undefined = {NAN, NAN, NAN};

/** The sum of c[k] x^k, by Horner's rule. */
static inline lss_taylor power_series(const double *c, size_t length, double x)
{
    lss_taylor sum = {c[length - 1], 0, 0};
    for (size_t k = length - 1; k-- > 0;) {
        sum.second = sum.second * x + 2 * sum.first;
        sum.first = sum.first * x + sum.value;
        sum.value = sum.value * x + c[k];
    }
    return sum;
}

/** The sum of c[k] / x^(2k + 1). */
static inline lss_taylor asymptotic_series(const double *c, size_t length, double x)
{
    const double r = 1 / x, s = r * r;
    const lss_taylor p = power_series(c, length, s);
    return (lss_taylor){r * p.value, -s * (p.value + 2 * s * p.first),
                        r * s * (2 * p.value + s * (10 * p.first + 4 * s * p.second))};
}

/* From here on, Stirling's series is exact to rounding. */
enum { STIRLING_FROM = 10 };

static lss_taylor stirling_series(double x)
{
    static const double c[] = {1. / 12,   -1. / 360,      1. / 1260, -1. / 1680,
                               1. / 1188, -691. / 360360, 1. / 156,  -3617. / 122400};
    return asymptotic_series(c, LENGTH(c), x);
}

static lss_taylor stirling_formula(double x)
{
    const double log_x = log(x), r = 1 / x;
    return (lss_taylor){(x - 0.5) * log_x - x + LSS_LOG_SQRT_2PI, log_x - r / 2, r + r * r / 2};
}

lss_taylor lss_log_gamma(double x)
{
    if (!(x > 0))
        return undefined;
    double product = 1, sum = 0, squares = 0;
    while (x < STIRLING_FROM) { /* Gamma(x) = Gamma(x + 1) / x. */
        const double r = 1 / x;
        product *= x;
        sum += r;
        squares += r * r;
        x += 1;
    }
    const lss_taylor formula = stirling_formula(x), error = stirling_series(x);
    return (lss_taylor){formula.value + error.value - log(product),
                        formula.first + error.first - sum, formula.second + error.second + squares};
}

lss_taylor lss_stirling_error(double x)
{
    if (x >= STIRLING_FROM)
        return stirling_series(x);
    const lss_taylor exact = lss_log_gamma(x), formula = stirling_formula(x);
    return (lss_taylor){exact.value - formula.value, exact.first - formula.first,
                        exact.second - formula.second};
}

double lss_lgamma(double x)
{
    int sign;
    return x >= 0 ? lgamma_r(x, &sign) : NAN;
}

double lss_digamma(double x)
{
    return lss_log_gamma(x).first;
}

double lss_trigamma(double x)
{
    return lss_log_gamma(x).second;
}

/* log Gamma((df + 1) / 2) - log Gamma(df / 2) - log sqrt(pi df), by its own asymptotic series.
 * Raising df by 2 multiplies the ratio of gamma functions by (df + 1) / df. */
lss_taylor lss_t_log_peak(double df)
{
    static const double c[] = {-1. / 4,   1. / 24,   -1. / 20,    17. / 112,
                               -31. / 36, 691. / 88, -5461. / 52, 929569. / 480};
    if (!(df > 0))
        return undefined;
    double x = df, ratio = 1, first = 0, second = 0;
    while (x < 2 * STIRLING_FROM) {
        const double r = 1 / (x * (x + 1));
        ratio *= x * x * r;
        first += r;
        second -= (2 * x + 1) * r * r;
        x += 2;
    }
    lss_taylor peak = asymptotic_series(c, LENGTH(c), x);
    peak.value -= LSS_LOG_SQRT_2PI;
    if (x > df) {
        const double near = 1 / df, far = 1 / x;
        peak.value += log(ratio * ratio * x * near) / 2;
        peak.first += first + (far - near) / 2;
        peak.second += second + (near * near - far * far) / 2;
    }
    return peak;
}

/** (log Gamma(1 + q) + Euler q) / q^2, whose Taylor coefficients are zeta(k) / k. */
static double log_factorial_bend(double q)
{
    static const double c[] = {1.6449340668482264 / 2, 1.2020569031595943 / 3,
                               1.0823232337111382 / 4, 1.0369277551433699 / 5,
                               1.0173430619844491 / 6, 1.0083492773819228 / 7};
    return fabs(q) < 0.01 ? power_series(c, LENGTH(c), -q).value
                          : (lss_lgamma(1 + q) / q + LSS_EULER) / q;
}

lss_power_moments lss_exponential_power_moments(double q)
{
    const double bend = log_factorial_bend(q), rate = q * bend - LSS_EULER;
    const double gap = 4 * log_factorial_bend(2 * q) - 2 * bend, log_ratio = q * q * gap;
    return (lss_power_moments){rate, exp(2 * q * rate) * gap *
                                         lss_exprel(log_ratio, exp(log_ratio)).value};
}

double lss_log_add_exp(double a, double b)
{
    if (a == b)
        return a + M_LN2;
    return a > b ? a + log1p(exp(b - a)) : b + log1p(exp(a - b));
}

double lss_log1m_exp(double x)
{
    return x > -M_LN2 ? log(-expm1(x)) : log1p(-exp(x));
}

/** f(x) / x. */
static lss_taylor over_x(lss_taylor f, double x)
{
    const double r = 1 / x, value = f.value * r, first = (f.first - value) * r;
    return (lss_taylor){value, first, (f.second - 2 * first) * r};
}

/* 1/1!, 1/2!, ...: enough for |x| < 1/4. */
static const double inverse_factorials[] = {
    1,          1. / 2,      1. / 6,       1. / 24,       1. / 120,       1. / 720,       1. / 5040,
    1. / 40320, 1. / 362880, 1. / 3628800, 1. / 39916800, 1. / 479001600, 1. / 6227020800};

lss_taylor lss_exprel(double x, double exp_x)
{
    if (fabs(x) < 0.25)
        return power_series(inverse_factorials, LENGTH(inverse_factorials), x);
    return over_x((lss_taylor){exp_x - 1, exp_x, exp_x}, x);
}

lss_taylor lss_exprel2(double x)
{
    if (fabs(x) < 0.25)
        return power_series(inverse_factorials + 1, LENGTH(inverse_factorials) - 1, x);
    lss_taylor f = lss_exprel(x, exp(x));
    f.value -= 1;
    return over_x(f, x);
}

double lss_exp_excess(double x)
{
    return fabs(x) < 0.25 ? x * x * lss_exprel2(x).value : exp(x) - 1 - x;
}

lss_taylor lss_logrel(double x)
{
    static const double c[] = {1,      1. / 2, 1. / 3, 1. / 4,  1. / 5,  1. / 6,
                               1. / 7, 1. / 8, 1. / 9, 1. / 10, 1. / 11, 1. / 12};
    if (fabs(x) < 0.04) {
        const lss_taylor f = power_series(c, LENGTH(c), -x);
        return (lss_taylor){f.value, -f.first, f.second};
    }
    const double r = 1 / (1 + x);
    return over_x((lss_taylor){log1p(x), r, -r * r}, x);
}
