/* A Poisson count whose mean is mu times an inverse Gaussian variable with mean 1 and variance
 * sigma. With s = sqrt(1 + 2 mu sigma) and the Bessel polynomials B,
 *
 *     P(y) = (mu / s)^y exp(-2 mu / (1 + s)) B_(y-1)(sigma / s) / y!. */
#include "families/continuous/continuous.h"
#include "families/discrete/discrete.h"

/* From this degree on, the asymptotic expansion is good to 1e-10. */
enum { DEBYE_FROM = 200 };
/* Above this count, the terms of the plain formula cancel too many digits. */
static const double LARGE = 1e5;

/* B_n(t) = (2n - 1) t B_(n-1)(t) + B_(n-2)(t), from B_0 = B_(-1) = 1. No term is negative. */
static lss_taylor log_bessel_by_recurrence(int degree, double t)
{
    static const double RESCALE = 0x1p-300;
    lss_taylor b = {1, 0, 0}, before = b;
    int rescalings = 0;
    for (int n = 1; n <= degree; n++) {
        const double c = 2 * n - 1;
        const lss_taylor next = {c * t * b.value + before.value,
                                 c * (t * b.first + b.value) + before.first,
                                 c * (t * b.second + 2 * b.first) + before.second};
        before = b;
        b = next;
        if (b.value > 1 / RESCALE) {
            b = (lss_taylor){b.value * RESCALE, b.first * RESCALE, b.second * RESCALE};
            before = (lss_taylor){before.value * RESCALE, before.first * RESCALE,
                                  before.second * RESCALE};
            rescalings++;
        }
    }
    const double slope = b.first / b.value;
    return (lss_taylor){log(b.value) - rescalings * log(RESCALE), slope,
                        b.second / b.value - slope * slope};
}

/* The log of Debye's series for the Bessel function K of order nu, as a polynomial in p. */
static lss_taylor debye_correction(double nu, double p)
{
    const double a = 1 / (24 * nu), b = 1 / (16 * nu * nu), c = 1 / (5760 * nu * nu * nu);
    const double coefficients[] = {0,     -3 * a,    b, 5 * a - 375 * c, -6 * b, 4779 * c,
                                   5 * b, -9945 * c, 0, 5525 * c};
    lss_taylor f = {0};
    for (size_t j = sizeof coefficients / sizeof *coefficients; j-- > 0;)
        f = (lss_taylor){f.value * p + coefficients[j], f.first * p + f.value,
                         f.second * p + 2 * f.first};
    return f;
}

/* B_n(t) is K(1 / t) of order n + 1/2, divided by that of order 1/2. */
static lss_taylor log_bessel(double degree, double t)
{
    if (degree < DEBYE_FROM)
        return log_bessel_by_recurrence((int)degree, t);
    const double nu = degree + 0.5, x = nu * t, w = hypot(1, x), p = x / w;
    const double v = 1 / (w * w), p_slope = v / w, p_bend = -3 * p * v * v;
    const lss_taylor correction = debye_correction(nu, p);
    return (lss_taylor){
        nu * (asinh(x) - x / (1 + w)) - log(w) / 2 + correction.value,
        nu * (nu / (1 + w) - x * v / 2 + correction.first * p_slope),
        nu * nu *
            (-nu * p / lss_square(1 + w) - (v - p * p) * v / 2 +
             correction.second * p_slope * p_slope + correction.first * p_bend),
    };
}

/* Debye's and Stirling's formulas, with the large terms cancelled by hand. They leave the Poisson's
 * and the inverse Gaussian's exponents at z, the likeliest value of the mixing variable. */
static double log_density_of_large(double y, double mu, double sigma, double s)
{
    const double nu = y - 0.5, x = nu * (sigma / s), w = hypot(1, x), z = (x + w) / s;
    const double d = (nu - mu) / (s * s + 1 / z); /* (z - 1) / (2 sigma). */
    const double exponent =
        nu * lss_log_below_tangent(mu * z / nu, -d * (1 + 1 / z) / nu) - 2 * (sigma * d / z) * d;
    return exponent + (log(mu / s) - log(w)) / 2 - log(y) + nu * log1p(-0.5 / y) + 0.5 -
           LSS_LOG_SQRT_2PI - lss_stirling_error(y).value + debye_correction(nu, x / w).value;
}

static inline lss_surface evaluate(double y, double mu, double sigma)
{
    const double m = mu * sigma, q = 1 + 2 * m, s = sqrt(q), s3 = s * q, s5 = s3 * q;
    const double rate = mu / (1 + s);
    lss_surface f = {
        .value = y * log(mu / s) - 2 * rate - lss_log_factorial(y),
        .mu = y * (1 / mu - sigma / q) - 1 / s,
        .sigma = 2 * rate * rate / s - y * mu / q,
        .mu_mu = y * (2 * lss_square(sigma / q) - 1 / (mu * mu)) + sigma / s3,
        .mu_sigma = mu / s3 - y / (q * q),
        .sigma_sigma = 2 * y * lss_square(mu / q) - 2 * rate * rate * rate * (1 + 3 * s) / s3,
    };
    const lss_surface t = {
        .value = sigma / s,
        .mu = -sigma * sigma / s3,
        .sigma = (1 + m) / s3,
        .mu_mu = 3 * sigma * sigma * sigma / s5,
        .mu_sigma = -sigma * (2 + m) / s5,
        .sigma_sigma = -mu * (2 + m) / s5,
    };
    lss_surface_add(&f, log_bessel(y - 1, t.value), t);
    if (y > LARGE)
        f.value = log_density_of_large(y, mu, sigma, s);
    return f;
}

static void log_density(const lss_rows *rows, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = evaluate(rows->y[i], rows->theta[MU][i], rows->theta[SIGMA][i]).value;
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    for (size_t i = 0; i < rows->count; i++)
        lss_surface_store(evaluate(rows->y[i], rows->theta[MU][i], rows->theta[SIGMA][i]), out, i);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    for (size_t i = 0; i < rows->count; i++) {
        const double mixing =
            lss_draw_from(&lss_family_ig, 1, sqrt(rows->theta[SIGMA][i]), generator);
        out[i] = generator->poisson(generator, rows->theta[MU][i] * mixing);
    }
}

static const lss_parameter parameters[] = {
    {.name = "mu", LSS_POSITIVE},
    {.name = "sigma", LSS_POSITIVE, .at_lower = "PO"},
};

const lss_family lss_family_pig = {
    LSS_FAMILY_HEADER,
    .name = "PIG",
    .description = "Poisson-inverse Gaussian with mean mu and variance mu + sigma mu^2",
    LSS_PARAMETERS(parameters),
    LSS_COUNTS,
    .log_density = log_density,
    .derivatives = derivatives,
    .draw = draw,
    .moments = lss_overdispersed_moments,
    .start = lss_start_overdispersed,
};
