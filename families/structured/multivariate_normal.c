/* The multivariate normal, as a chain of regressions: the modified Cholesky decomposition.
 *
 *     e_j = y_j - mu_j = sum over l < j of phi_lj e_l + sigma_j z_j,   z standard normal.
 *
 * So T e = D z, with T unit lower triangular, T_jl = -phi_lj, and D = diag(sigma). The covariance
 * T^-1 D^2 T^-T is positive definite for all phi and all positive sigma. The parameters are the
 * mu_j, then the sigma_j, then the phi_lj by j and l. */
#include "core/base/limits.h"
#include "families/structured/structured.h"

#include <math.h>
#include <string.h>

enum { MU, SIGMA, PHI, MOST_COLUMNS = 21 };

_Static_assert((MOST_COLUMNS + 1) * (MOST_COLUMNS + 4) / 2 > LSS_MAX_PARAMETERS,
               "the limit on parameters must also limit the columns");

static const double LOG_ROOT_TWO_PI = 0.91893853320467274178;

static const lss_parameter parameters[] = {{"muJ", "identity", -INFINITY, INFINITY, NULL, NULL},
                                           {"sigmaJ", "log", 0, INFINITY, NULL, NULL},
                                           {"phiL_J", "identity", -INFINITY, INFINITY, NULL, NULL}};

static void specialise(lss_shape *shape)
{
    for (size_t j = 1; j <= shape->count; j++)
        lss_shape_add(shape, parameters[MU], "mu%zu", j);
    for (size_t j = 1; j <= shape->count; j++)
        lss_shape_add(shape, parameters[SIGMA], "sigma%zu", j);
    for (size_t j = 2; j <= shape->count && j <= MOST_COLUMNS + 1; j++)
        for (size_t l = 1; l < j; l++)
            lss_shape_add(shape, parameters[PHI], "phi%zu_%zu", l, j);
    shape->n_leading = shape->count;
}

/* There are d (d + 3) / 2 parameters. */
static size_t dimension(const lss_rows *rows)
{
    size_t d = 1;
    while (d * (d + 3) / 2 < rows->n_parameters)
        d++;
    return d;
}

static size_t phi_place(size_t d, size_t l, size_t j)
{
    return 2 * d + lss_pair(j - 1, l);
}

/* One row of a block. */
typedef struct {
    const double *const *theta;
    size_t d, i;
} point;

static double sigma(point p, size_t j)
{
    return p.theta[p.d + j][p.i];
}

/* T_jl, for l <= j. */
static double factor(point p, size_t j, size_t l)
{
    return l == j ? 1 : -p.theta[phi_place(p.d, l, j)][p.i];
}

/* Sets e_j, and returns z_j. The earlier e must be set. */
static double whiten(const lss_rows *rows, point p, size_t j, double *e)
{
    double sum = 0;
    e[j] = rows->columns[j][p.i] - p.theta[j][p.i];
    for (size_t l = 0; l <= j; l++)
        sum += factor(p, j, l) * e[l];
    return sum / sigma(p, j);
}

static double log_conditional(point p, size_t j, double z)
{
    return -z * z / 2 - log(sigma(p, j)) - LOG_ROOT_TWO_PI;
}

static void log_density(const lss_rows *rows, double *out)
{
    double e[MOST_COLUMNS];
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++) {
        out[p.i] = 0;
        for (size_t j = 0; j < p.d; j++)
            out[p.i] += log_conditional(p, j, whiten(rows, p, j, e));
    }
}

/* The share of the j-th regression. Regressions have only the means in common. */
static void add_hessian(point p, size_t j, const double *e, double z, double *const *hessian)
{
    const size_t i = p.i, own = p.d + j;
    const double precision = 1 / (sigma(p, j) * sigma(p, j));
    hessian[lss_pair(own, own)][i] = (1 - 3 * z * z) * precision;
    for (size_t a = 0; a <= j; a++) {
        const double t = factor(p, j, a) * precision;
        hessian[lss_pair(own, a)][i] = -2 * z * t;
        for (size_t b = 0; b <= a; b++)
            hessian[lss_pair(a, b)][i] -= t * factor(p, j, b);
        for (size_t l = 0; l < j; l++)
            hessian[lss_pair(phi_place(p.d, l, j), a)][i] =
                -t * e[l] - (a == l ? z / sigma(p, j) : 0);
    }
    for (size_t l = 0; l < j; l++) {
        const size_t phi = phi_place(p.d, l, j);
        hessian[lss_pair(phi, own)][i] = -2 * z * e[l] * precision;
        for (size_t m = 0; m <= l; m++)
            hessian[lss_pair(phi, phi_place(p.d, m, j))][i] = -e[l] * e[m] * precision;
    }
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    double e[MOST_COLUMNS];
    for (size_t k = 0; out->hessian && k < lss_pair(rows->n_parameters, 0); k++)
        memset(out->hessian[k], 0, rows->count * sizeof(double));
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++) {
        out->log_density[p.i] = 0;
        for (size_t j = 0; j < p.d; j++) {
            const double z = whiten(rows, p, j, e), pull = z / sigma(p, j);
            out->log_density[p.i] += log_conditional(p, j, z);
            out->score[j][p.i] = pull;
            out->score[p.d + j][p.i] = (z * z - 1) / sigma(p, j);
            for (size_t l = 0; l < j; l++) {
                out->score[l][p.i] += factor(p, j, l) * pull;
                out->score[phi_place(p.d, l, j)][p.i] = e[l] * pull;
            }
            if (out->hessian)
                add_hessian(p, j, e, z, out->hessian);
        }
    }
}

/* Row j of T^-1 D: e_j as a combination of z_0, ..., z_j. */
static void find_loadings(point p, size_t j, double *loadings)
{
    for (size_t m = 0; m <= j; m++)
        loadings[m] = m == j;
    for (size_t m = j + 1; m-- > 0;) {
        for (size_t l = 0; l < m; l++)
            loadings[l] -= factor(p, m, l) * loadings[m];
        loadings[m] *= sigma(p, m);
    }
}

static double covariance_of(point p, size_t j, size_t l)
{
    double of_j[MOST_COLUMNS], of_l[MOST_COLUMNS], sum = 0;
    find_loadings(p, j, of_j);
    find_loadings(p, l, of_l);
    for (size_t m = 0; m <= j && m <= l; m++)
        sum += of_j[m] * of_l[m];
    return sum;
}

static double information_at(point p, size_t k)
{
    if (k >= 2 * p.d) {
        size_t j = 1;
        while (phi_place(p.d, 0, j + 1) <= k)
            j++;
        const size_t l = k - phi_place(p.d, 0, j);
        return covariance_of(p, l, l) / (sigma(p, j) * sigma(p, j));
    }
    if (k >= p.d)
        return 2 / (sigma(p, k - p.d) * sigma(p, k - p.d));
    double sum = 0;
    for (size_t j = k; j < p.d; j++)
        sum += factor(p, j, k) * factor(p, j, k) / (sigma(p, j) * sigma(p, j));
    return sum;
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++)
        out[p.i] = information_at(p, k);
}

static void draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    double e[MOST_COLUMNS];
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++) {
        for (size_t j = 0; j < p.d; j++) {
            e[j] = sigma(p, j) * generator->normal(generator);
            for (size_t l = 0; l < j; l++)
                e[j] -= factor(p, j, l) * e[l];
            out[j * rows->count + p.i] = p.theta[j][p.i] + e[j];
        }
    }
}

static void comoments(const lss_rows *rows, size_t j, size_t l, double *mean, double *covariance)
{
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++) {
        mean[p.i] = p.theta[j][p.i];
        covariance[p.i] = covariance_of(p, j, l);
    }
}

static void innovation(const lss_rows *rows, size_t j, double *out)
{
    double e[MOST_COLUMNS];
    for (point p = {rows->theta, dimension(rows), 0}; p.i < rows->count; p.i++)
        for (size_t l = 0; l <= j; l++)
            out[p.i] = whiten(rows, p, l, e);
}

/* Independent columns, each with its sample's mean and standard deviation. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const size_t d = dimension(rows);
    memset(theta, 0, rows->n_parameters * sizeof *theta);
    for (size_t j = 0; j < d; j++)
        lss_sample_moments(rows->count, rows->columns[j], weights, NULL, &theta[j], &theta[d + j]);
}

const lss_family lss_family_mvn = {
    LSS_FAMILY_HEADER,
    .name = "mvn",
    .aliases = "mvnorm",
    .description = "Multivariate normal, for cbind(y1, y2, ...), by its Cholesky decomposition",
    .n_parameters = 3,
    .parameters = parameters,
    .lower = -INFINITY,
    .upper = INFINITY,
    .flags = LSS_VECTOR,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .draw = draw,
    .start = start,
    .specialise = specialise,
    .comoments = comoments,
    .innovation = innovation,
};
