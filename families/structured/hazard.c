/* The Cox model with its full likelihood, and the joint model of an event and a marker:
 *
 *     log h(t) = lambda(t) + gamma + alpha mu(t),   marker(t) ~ N(mu(t), sigma^2).
 *
 * The Cox model has the first two parameters only. If mu has a normal error of variance v, the
 * mean of h has the factor exp(alpha^2 v / 2), and that of the marker's square error is v more. */
#include "core/numeric/vector.h"
#include "families/structured/structured.h"

#include <math.h>

enum { LAMBDA, GAMMA, MU, SIGMA, ALPHA, N_PARAMETERS };

static const double LOG_ROOT_TWO_PI = 0.91893853320467274178;

static const lss_parameter parameters[] = {{"lambda", "identity", -INFINITY, INFINITY, NULL, NULL},
                                           {"gamma", "identity", -INFINITY, INFINITY, NULL, NULL},
                                           {"mu", "identity", -INFINITY, INFINITY, NULL, NULL},
                                           {"sigma", "log", 0, INFINITY, NULL, NULL},
                                           {"alpha", "identity", -INFINITY, INFINITY, NULL, NULL}};

static bool is_joint(const lss_rows *rows)
{
    return rows->n_parameters == N_PARAMETERS;
}

static bool is_measured(const lss_rows *rows, size_t i)
{
    return is_joint(rows) && rows->columns[LSS_MEASURED][i] != 0;
}

static double log_hazard(const lss_rows *rows, size_t i)
{
    const double *const *theta = rows->theta;
    return theta[LAMBDA][i] + theta[GAMMA][i] +
           (is_joint(rows) ? theta[ALPHA][i] * theta[MU][i] : 0);
}

/* The exposure times the mean hazard. */
static void expected_events(const lss_rows *rows, double *out)
{
    const double *exposure = rows->columns[LSS_EXPOSURE];
    for (size_t i = 0; i < rows->count; i++)
        out[i] = log_hazard(rows, i);
    for (size_t i = 0; is_joint(rows) && i < rows->count; i++)
        out[i] += rows->theta[ALPHA][i] * rows->theta[ALPHA][i] *
                  rows->columns[LSS_LOCATION_VARIANCE][i] / 2;
    lss_vector_exp(rows->count, out, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = exposure[i] > 0 ? exposure[i] * out[i] : 0;
}

/* The derivative in parameter k of the log hazard, given v = 0, or of the log of its mean. */
static double slope(const lss_rows *rows, size_t k, size_t i, bool of_mean)
{
    if (k != ALPHA)
        return k == MU ? rows->theta[ALPHA][i] : k != SIGMA;
    const double v = of_mean ? rows->columns[LSS_LOCATION_VARIANCE][i] : 0;
    return rows->theta[MU][i] + rows->theta[ALPHA][i] * v;
}

static double marker_error(const lss_rows *rows, size_t i)
{
    return rows->columns[LSS_MEASUREMENT][i] - rows->theta[MU][i];
}

/* The mean square error of a measurement, in units of sigma^2. */
static double marker_misfit(const lss_rows *rows, size_t i)
{
    const double error = marker_error(rows, i), sigma = rows->theta[SIGMA][i];
    return (error * error + rows->columns[LSS_LOCATION_VARIANCE][i]) / (sigma * sigma);
}

static double row_loglik(const lss_rows *rows, size_t i, double expected)
{
    if (is_measured(rows, i))
        return -marker_misfit(rows, i) / 2 - log(rows->theta[SIGMA][i]) - LOG_ROOT_TWO_PI;
    return rows->columns[LSS_EVENT][i] * log_hazard(rows, i) - expected;
}

static void log_density(const lss_rows *rows, double *out)
{
    expected_events(rows, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = row_loglik(rows, i, out[i]);
}

static void add_joint_derivatives(const lss_rows *rows, size_t i, double expected,
                                  const lss_derivatives *out)
{
    if (out->hessian) {
        out->hessian[lss_pair(ALPHA, MU)][i] += rows->columns[LSS_EVENT][i] - expected;
        out->hessian[lss_pair(ALPHA, ALPHA)][i] -=
            expected * rows->columns[LSS_LOCATION_VARIANCE][i];
    }
    if (!is_measured(rows, i))
        return;
    const double sigma = rows->theta[SIGMA][i], precision = 1 / (sigma * sigma);
    const double pull = marker_error(rows, i) * precision, misfit = marker_misfit(rows, i);
    out->score[MU][i] = pull;
    out->score[SIGMA][i] = (misfit - 1) / sigma;
    if (out->hessian) {
        out->hessian[lss_pair(MU, MU)][i] = -precision;
        out->hessian[lss_pair(SIGMA, MU)][i] = -2 * pull / sigma;
        out->hessian[lss_pair(SIGMA, SIGMA)][i] = (1 - 3 * misfit) * precision;
    }
}

static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    double expected[LSS_BLOCK], slopes[N_PARAMETERS][LSS_BLOCK];
    const double *event = rows->columns[LSS_EVENT];
    expected_events(rows, expected);
    for (size_t k = 0; k < rows->n_parameters; k++) {
        for (size_t i = 0; i < rows->count; i++) {
            slopes[k][i] = slope(rows, k, i, true);
            out->score[k][i] = event[i] * slope(rows, k, i, false) - expected[i] * slopes[k][i];
        }
        for (size_t l = 0; out->hessian && l <= k; l++)
            for (size_t i = 0; i < rows->count; i++)
                out->hessian[lss_pair(k, l)][i] = -expected[i] * slopes[k][i] * slopes[l][i];
    }
    for (size_t i = 0; i < rows->count; i++) {
        out->log_density[i] = row_loglik(rows, i, expected[i]);
        if (is_joint(rows))
            add_joint_derivatives(rows, i, expected[i], out);
    }
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    expected_events(rows, out);
    for (size_t i = 0; i < rows->count; i++) {
        out[i] *= slope(rows, k, i, true) * slope(rows, k, i, true);
        if (is_measured(rows, i) && (k == MU || k == SIGMA))
            out[i] = (k == MU ? 1 : 2) / (rows->theta[SIGMA][i] * rows->theta[SIGMA][i]);
    }
}

/* A constant hazard, which does not depend on the marker. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    double events = 0, exposure = 0;
    for (size_t i = 0; i < rows->count; i++) {
        events += weights[i] * rows->columns[LSS_EVENT][i];
        exposure += weights[i] * rows->columns[LSS_EXPOSURE][i];
    }
    theta[LAMBDA] = 0;
    theta[GAMMA] = log(fmax(events, 0.5) / exposure);
    if (!is_joint(rows))
        return;
    lss_sample_moments(rows->count, rows->columns[LSS_MEASUREMENT], weights,
                       rows->columns[LSS_MEASURED], &theta[MU], &theta[SIGMA]);
    theta[ALPHA] = 0;
}

const lss_family lss_family_cox = {
    LSS_FAMILY_HEADER,
    .name = "cox",
    .description = "Survival, for Surv(time, status): log hazard = lambda(t) + gamma",
    .n_parameters = 2,
    .parameters = parameters,
    .lower = 0,
    .upper = 1,
    .flags = LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER | LSS_HAZARD,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .start = start,
};

const lss_family lss_family_jm = {
    LSS_FAMILY_HEADER,
    .name = "jm",
    .aliases = "joint",
    .description = "Survival with a marker: log hazard = lambda(t) + gamma + alpha mu(t)",
    .n_parameters = N_PARAMETERS,
    .parameters = parameters,
    .lower = 0,
    .upper = 1,
    .flags = LSS_MASS_AT_LOWER | LSS_MASS_AT_UPPER | LSS_HAZARD | LSS_MARKER,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .start = start,
};
