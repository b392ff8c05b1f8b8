/* log f(y) = g(z) - log sigma with z = (y - mu) / sigma, where g is the standard log density. */
#include "families/continuous/location_scale.h"

static const lss_definition *definition_of(const lss_rows *rows)
{
    return &((const lss_standard *)rows->state)->definition;
}

static lss_rows shapes_of(const lss_rows *rows, const double *z)
{
    return lss_standard_rows(rows, NU, definition_of(rows), z);
}

static void standardise(const lss_rows *rows, double *z)
{
    for (size_t i = 0; i < rows->count; i++)
        z[i] = (rows->y[i] - rows->theta[MU][i]) / rows->theta[SIGMA][i];
}

static void rescale(const lss_rows *rows, double *z)
{
    for (size_t i = 0; i < rows->count; i++)
        z[i] = rows->theta[MU][i] + rows->theta[SIGMA][i] * z[i];
}

static void evaluate(const lss_rows *rows, double *z, lss_jet *g, double *log_f)
{
    standardise(rows, z);
    const lss_rows standard = shapes_of(rows, z);
    definition_of(rows)->log_density(&standard, g);
    lss_vector_log(rows->count, rows->theta[SIGMA], log_f);
    for (size_t i = 0; i < rows->count; i++)
        log_f[i] = g[i].value - log_f[i];
}

void lss_location_scale_log_density(const lss_rows *rows, double *out)
{
    double z[LSS_BLOCK];
    lss_jet g[LSS_BLOCK];
    evaluate(rows, z, g, out);
}

void lss_location_scale_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    double z[LSS_BLOCK];
    lss_jet g[LSS_BLOCK];
    evaluate(rows, z, g, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        const double r = 1 / rows->theta[SIGMA][i], slope = g[i].first[Z], bend = g[i].second[Z_Z];
        out->score[MU][i] = -slope * r;
        out->score[SIGMA][i] = -(1 + z[i] * slope) * r;
        for (size_t k = NU; k < rows->n_parameters; k++)
            out->score[k][i] = g[i].first[k - 1];
        if (!out->hessian)
            continue;
        out->hessian[MU_MU][i] = bend * r * r;
        out->hessian[MU_SIGMA][i] = (slope + z[i] * bend) * r * r;
        out->hessian[SIGMA_SIGMA][i] = (1 + z[i] * (2 * slope + z[i] * bend)) * r * r;
        for (size_t k = NU; k < rows->n_parameters; k++) {
            const double mixed = -g[i].second[lss_pair(k - 1, Z)] * r;
            out->hessian[lss_pair(k, MU)][i] = mixed;
            out->hessian[lss_pair(k, SIGMA)][i] = z[i] * mixed;
            for (size_t l = NU; l <= k; l++)
                out->hessian[lss_pair(k, l)][i] = g[i].second[lss_pair(k - 1, l - 1)];
        }
    }
}

void lss_location_scale_information(const lss_rows *rows, size_t k, double *out)
{
    const lss_rows standard = shapes_of(rows, NULL);
    lss_definition_information(&standard, k, out);
    for (size_t i = 0; i < rows->count && k <= SIGMA; i++)
        out[i] /= lss_square(rows->theta[SIGMA][i]);
}

void lss_location_scale_log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    double z[LSS_BLOCK];
    standardise(rows, z);
    const lss_rows standard = shapes_of(rows, z);
    lss_definition_log_cdf(&standard, lower, upper);
}

void lss_location_scale_quantile(const lss_rows *rows, const double *p, double *out)
{
    const lss_rows standard = shapes_of(rows, NULL);
    lss_definition_quantile(&standard, p, out);
    rescale(rows, out);
}

void lss_location_scale_draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    const lss_rows standard = shapes_of(rows, NULL);
    lss_definition_draw(&standard, generator, out);
    rescale(rows, out);
}

void lss_location_scale_moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_rows standard = shapes_of(rows, NULL);
    lss_definition_moments(&standard, mean, variance);
    rescale(rows, mean);
    for (size_t i = 0; i < rows->count; i++)
        variance[i] *= lss_square(rows->theta[SIGMA][i]);
}

/** The least standard log density of any row, which is at the smallest or the largest. */
static double worst_fit(const lss_rows *rows, const double *weights, const double *theta)
{
    double low = 0, high = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const double z = (rows->y[i] - theta[MU]) / theta[SIGMA];
        if (isfinite(z) && (!weights || weights[i] > 0)) {
            low = z < low ? z : low;
            high = z > high ? z : high;
        }
    }
    const size_t n_shapes = rows->n_parameters - NU;
    return fmin(lss_definition_log_density_at(definition_of(rows), n_shapes, theta + NU, low),
                lss_definition_log_density_at(definition_of(rows), n_shapes, theta + NU, high));
}

/* Matches robust moments, then widens the scale until no single row outweighs all the others. */
void lss_location_scale_start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_standard *standard = rows->state;
    for (size_t k = NU; k < rows->n_parameters; k++)
        theta[k] = standard->start[k - NU];
    const lss_sample sample = lss_robust_sample_of(rows, weights, NULL);
    const lss_moments moments = standard->definition.moments(standard->start);
    theta[SIGMA] = sample.sd / sqrt(moments.variance);
    theta[MU] = sample.mean - theta[SIGMA] * moments.mean;
    while (worst_fit(rows, weights, theta) < -50 - (double)rows->count)
        theta[SIGMA] *= 2;
}
