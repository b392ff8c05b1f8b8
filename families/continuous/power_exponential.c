/* PE, the power exponential with mean mu, standard deviation sigma and power p = nu.
 * With a = 1 / p,
 *
 *     g(z) = -|z / s|^p - log(2 s Gamma(1 + a)),   s^2 = Gamma(a) / Gamma(3 a),
 *
 * so that |z / s|^p has a gamma distribution with shape a. */
#include "families/continuous/symmetric.h"

/** Functions of the power. */
typedef struct constants {
    lss_taylor log_scale, log_peak;
} constants;

/** log Gamma(1 + m / p) as a function of p. */
static lss_taylor log_factorial(double m, double p)
{
    const double x = m / p, slope = -x / p;
    const lss_taylor f = lss_log_gamma(1 + x);
    return (lss_taylor){f.value, f.first * slope, (f.second * slope - 2 * f.first / p) * slope};
}

static constants constants_of(double p)
{
    const lss_taylor one = log_factorial(1, p), three = log_factorial(3, p);
    const lss_taylor s = {(log(3) + one.value - three.value) / 2, (one.first - three.first) / 2,
                          (one.second - three.second) / 2};
    return (constants){
        s, {-M_LN2 - s.value - one.value, -s.first - one.first, -s.second - one.second}};
}

/** log |z / s|^p, and its derivatives in p. */
static lss_taylor exponent(double log_z, double p, lss_taylor log_scale)
{
    const double log_ratio = log_z - log_scale.value;
    return (lss_taylor){p * log_ratio, log_ratio - p * log_scale.first,
                        -2 * log_scale.first - p * log_scale.second};
}

/* Below power 2 the curvature is unbounded at the peak, and below 1 it has the wrong sign, though
 * rows come to rest there. Within CUSP of it, a row gets the curvature of the parabola that has its
 * slope and the same peak, which draws Newton's method in. The peak itself counts as TIP away. */
static const double CUSP = 1e-5, TIP = 1e-20;

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *z = rows->y, *p = rows->theta[0];
    double log_z[LSS_SYMMETRIC_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        log_z[i] = z[i] == 0 ? TIP : fabs(z[i]);
    lss_vector_log(rows->count, log_z, log_z);
    constants c = {0};
    for (size_t i = 0; i < rows->count; i++) {
        if (!lss_row_repeats(rows, i))
            c = constants_of(p[i]);
        const lss_taylor e = exponent(log_z[i], p[i], c.log_scale);
        const double x = exp(e.value), per_z = 1 / (z[i] == 0 ? TIP : z[i]);
        const bool cusp = p[i] < 2 && fabs(z[i]) < CUSP;
        out[i] = lss_jet_of(SHAPE, c.log_peak);
        out[i].second[Z_Z] = -p[i] * x * per_z * per_z * (cusp ? 1 : p[i] - 1);
        if (z[i] == 0)
            continue;
        out[i].value -= x;
        out[i].first[Z] = -p[i] * x * per_z;
        out[i].first[SHAPE] -= x * e.first;
        out[i].second[Z_SHAPE] = -x * (1 + p[i] * e.first) * per_z;
        out[i].second[SHAPE_SHAPE] -= x * (e.first * e.first + e.second);
    }
}

static double log_scale_of(double p)
{
    return (lss_lgamma(1 / p) - lss_lgamma(3 / p)) / 2;
}

/* From power 1/2 down the information is infinite, on account of values ever closer to the peak.
 * What a sample shows of it is about the share of the closest row in 200. */
static double location_information(double p)
{
    const double q = fmax(p, 0.6);
    const double regular =
        q * q * exp(lss_lgamma(2 - 1 / q) - 2 * lss_lgamma(1 / q) + lss_lgamma(3 / q));
    if (p == q)
        return regular;
    const double share = 0.005, log_closest = log(share) + lss_lgamma(1 + 1 / p);
    const double slope = p * exp((p - 1) * log_closest - log_scale_of(p));
    return fmax(regular, share * slope * slope);
}

static double information(const double *power, size_t k)
{
    if (k == SIGMA)
        return *power;
    if (k == MU)
        return location_information(*power);
    const double a = 1 / *power;
    const lss_taylor gamma = lss_log_gamma(a + 2);
    const double two = a * gamma.first - constants_of(*power).log_scale.first / a;
    const double one = two - a / (a + 1);
    return a * (a + 1) * (two * two + a * a * gamma.second) - lss_square(a * one);
}

static lss_tails tails(const double *power, double z)
{
    const double p = *power, log_x = p * (log(fabs(z)) - log_scale_of(p));
    return lss_tails_symmetric(z, lss_log_gamma_tails(1 / p, log_x + log(p)).upper);
}

/** |z| from log(x / a), where x = |z / s|^p. */
static double size_from_gamma(double p, double r)
{
    return exp(log_scale_of(p) + (r - log(p)) / p);
}

static double quantile(const double *power, double p)
{
    const lss_tails size = lss_tails_mirrored(lss_tails_at(2 * fmin(p, 1 - p)));
    return copysign(size_from_gamma(*power, lss_log_gamma_quantile(1 / *power, size)), p - 0.5);
}

static double draw(const double *power, lss_generator *generator)
{
    const double size = size_from_gamma(*power, lss_draw_log_gamma(generator, 1 / *power));
    return generator->uniform(generator) < 0.5 ? -size : size;
}

static lss_moments moments(const double *power LSS_UNUSED)
{
    return (lss_moments){0, 1};
}

/* The series of the incomplete gamma function: the sum of x^n / ((a + 1) ... (a + n)). */
static lss_taylor area(double p, double c, double size, bool *beyond)
{
    const lss_taylor e = exponent(log(c), p, constants_of(p).log_scale);
    const double x = exp(e.value), a = 1 / p;
    lss_series series = lss_series_from_one();
    for (int n = 1; series.term * size > LSS_NEGLIGIBLE || a + n < x; n++) {
        const double r = 1 / (a + n), pull = a * a * r;
        lss_series_extend(&series, x * r, e.first + pull, e.second + pull * (pull - 2 * a));
    }
    *beyond = false;
    return series.sum;
}

static const lss_standard standard = {{log_density, information, tails, quantile, draw, moments},
                                      .start = {2}};

const lss_symmetric lss_symmetric_power_exponential = {&standard, area};

static const lss_parameter parameters[] = {
    {"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}, {"nu", LSS_POSITIVE}};

const lss_family lss_family_pe = {
    LSS_FAMILY_HEADER,
    .name = "PE",
    .description = "Power exponential with mean mu, standard deviation sigma and power nu",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE(standard),
};
