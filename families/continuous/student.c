/* TF: (y - mu) / sigma has Student's t distribution with nu degrees of freedom,
 *
 *     g(z) = log_peak(df) - (df + 1) / 2 log(1 + z^2 / df).
 *
 * Derivatives in df shrink like 1 / df^2, and are arranged to keep their relative accuracy. */
#include "families/continuous/symmetric.h"

/** log(1 + z^2 / df) - v, which is v^2 / 2 + v^3 / 3 + ... for v = z^2 / (df + z^2). */
static inline double log_excess(double log_term, double v)
{
    return v > 1e-3 ? log_term - v
                    : v * v * (1. / 2 + v * (1. / 3 + v * (1. / 4 + v * (1. / 5 + v * (1. / 6)))));
}

/** `log_term` is log(1 + z^2 / df). */
static inline void fill_jet(double z, double df, lss_taylor peak, double log_term, lss_jet *g)
{
    *g = (lss_jet){0};
    if (!(log_term < 700)) { /* z^2 may have overflowed. */
        g->value = peak.value - (df + 1) * (log(fabs(z)) - log(df) / 2);
        return;
    }
    const double r = 1 / (df + z * z), v = z * z * r, per_df = 1 / df;
    g->value = peak.value - (df + 1) / 2 * log_term;
    g->first[Z] = -(df + 1) * r * z;
    g->first[SHAPE] = peak.first + (v * per_df - log_excess(log_term, v)) / 2;
    g->second[Z_Z] = -(df + 1) * r * (1 - 2 * v);
    g->second[Z_SHAPE] = z * r * (r - v);
    g->second[SHAPE_SHAPE] = peak.second + v * per_df * (v - (2 - v) * per_df) / 2;
}

lss_jet lss_t_log_density(double z, double df, lss_taylor log_peak)
{
    lss_jet g;
    fill_jet(z, df, log_peak, log1p(z * z / df), &g);
    return g;
}

static void log_density(const lss_rows *rows, lss_jet *out)
{
    const double *z = rows->y, *df = rows->theta[0];
    double log_term[LSS_SYMMETRIC_BLOCK];
    for (size_t i = 0; i < rows->count; i++)
        log_term[i] = z[i] * z[i] / df[i];
    lss_vector_log1p(rows->count, log_term, log_term);
    lss_taylor peak = {0};
    for (size_t i = 0; i < rows->count; i++) {
        if (i == 0 || df[i] != df[i - 1])
            peak = lss_t_log_peak(df[i]);
        fill_jet(z[i], df[i], peak, log_term[i], &out[i]);
    }
}

static double information(const double *shape, size_t k)
{
    const double df = *shape;
    if (k <= SIGMA)
        return (k == MU ? df + 1 : 2 * df) / (df + 3);
    if (df > 1e4)
        return (3.5 - 13 / df) / lss_square(df * df);
    return (3 - df) / (2 * df * df * (df + 1) * (df + 3)) - lss_t_log_peak(df).second;
}

static lss_tails tails(const double *df, double z)
{
    return lss_t_tails(*df, z);
}

static double quantile(const double *df, double p)
{
    return lss_t_quantile(*df, p);
}

static double draw(const double *df, lss_generator *generator)
{
    const double z = generator->normal(generator);
    return z * exp(-lss_draw_log_gamma(generator, *df / 2) / 2);
}

static lss_moments moments(const double *shape)
{
    const double df = *shape;
    return (lss_moments){df > 1 ? 0 : NAN, df > 2 ? df / (df - 2) : df > 1 ? INFINITY : NAN};
}

/* Both areas are incomplete beta functions, and so hypergeometric series: in v = c^2 / (df + c^2)
 * from the centre, and in 1 - v for the tail. */
static lss_taylor central_area(double df, double c, double size)
{
    const double r = 1 / (df + c * c), v = c * c * r;
    lss_series series = lss_series_from_one();
    for (int odd = 1; series.term * size > LSS_NEGLIGIBLE || odd < c * c; odd += 2) {
        const double s = 1 / (df + odd), first = (c * c - odd) * r * s;
        lss_series_extend(&series, v * (df + odd) / (odd + 2), first, -first * (r + s));
    }
    return series.sum;
}

static lss_taylor tail_area(double df, double c, double size)
{
    const double r = 1 / (df + c * c), per_df = 1 / df, x = df * r;
    const double x_first = c * c * r * per_df, x_second = -x_first * (r + per_df);
    lss_series series = {
        {per_df, -per_df * per_df, 2 * per_df * per_df * per_df}, per_df, -per_df, per_df * per_df};
    for (int odd = 1; series.term * size > LSS_NEGLIGIBLE; odd += 2) {
        const double top = df + odd, s = 1 / (top * (top + 1));
        lss_series_extend(&series, x * top * top * s, x_first + s,
                          x_second - (2 * top + 1) * s * s);
    }
    return series.sum;
}

static lss_taylor area(double df, double c, double size, bool *beyond)
{
    *beyond = c * c > 0.4 * df;
    return *beyond ? tail_area(df, c, size) : central_area(df, c, size);
}

static const lss_standard standard = {{log_density, information, tails, quantile, draw, moments},
                                      .start = {10}};

const lss_symmetric lss_symmetric_t = {&standard, area};

static const lss_parameter parameters[] = {
    {"mu", LSS_REAL}, {"sigma", LSS_POSITIVE}, {"nu", LSS_POSITIVE, .at_upper = "NO"}};

const lss_family lss_family_tf = {
    LSS_FAMILY_HEADER,
    .name = "TF",
    .aliases = "t",
    .description = "Student's t with location mu, scale sigma and nu degrees of freedom",
    LSS_PARAMETERS(parameters),
    LSS_LOCATION_SCALE(standard),
};
