/* The multinomial logit: log(P(Y = k + 1) / P(Y = 0)) = mu_k, for each category but the first. */
#include "core/numeric/vector.h"
#include "families/structured/structured.h"

#include <math.h>

static const lss_parameter parameters[] = {
    {"mu.LEVEL", "identity", -INFINITY, INFINITY, NULL, NULL}};

static void specialise(lss_shape *shape)
{
    for (size_t j = 1; j < shape->count; j++)
        lss_shape_add(shape, parameters[0], "mu.%s", shape->names[j]);
    shape->n_leading = shape->count - 1;
}

/* exp(mu_k - shift). */
static void shifted_odds(const lss_rows *rows, size_t k, const double *shift, double *out)
{
    for (size_t i = 0; i < rows->count; i++)
        out[i] = rows->theta[k][i] - shift[i];
    lss_vector_exp(rows->count, out, out);
}

/* log(1 + sum of exp(mu_k)), in units of its largest summand. */
static void log_normaliser(const lss_rows *rows, double *out)
{
    double top[LSS_BLOCK], odds[LSS_BLOCK];
    for (size_t i = 0; i < rows->count; i++) {
        top[i] = 0;
        for (size_t k = 0; k < rows->n_parameters; k++)
            top[i] = rows->theta[k][i] > top[i] ? rows->theta[k][i] : top[i];
        out[i] = -top[i];
    }
    lss_vector_exp(rows->count, out, out);
    for (size_t k = 0; k < rows->n_parameters; k++) {
        shifted_odds(rows, k, top, odds);
        for (size_t i = 0; i < rows->count; i++)
            out[i] += odds[i];
    }
    lss_vector_log(rows->count, out, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] += top[i];
}

static double observed_logit(const lss_rows *rows, size_t i)
{
    return rows->y[i] > 0 ? rows->theta[(size_t)rows->y[i] - 1][i] : 0;
}

static void log_density(const lss_rows *rows, double *out)
{
    log_normaliser(rows, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = observed_logit(rows, i) - out[i];
}

/* The score is [y = k + 1] - p_k, and the Hessian p_k p_l - [k = l] p_k. */
static void derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    double *const *p = out->score;
    log_normaliser(rows, out->log_density);
    for (size_t k = 0; k < rows->n_parameters; k++) {
        shifted_odds(rows, k, out->log_density, p[k]);
        for (size_t l = 0; out->hessian && l <= k; l++)
            for (size_t i = 0; i < rows->count; i++)
                out->hessian[lss_pair(k, l)][i] = p[k][i] * (p[l][i] - (k == l));
    }
    for (size_t k = 0; k < rows->n_parameters; k++)
        for (size_t i = 0; i < rows->count; i++)
            out->score[k][i] = (rows->y[i] == (double)(k + 1)) - p[k][i];
    for (size_t i = 0; i < rows->count; i++)
        out->log_density[i] = observed_logit(rows, i) - out->log_density[i];
}

static void information(const lss_rows *rows, size_t k, double *out)
{
    double normaliser[LSS_BLOCK];
    log_normaliser(rows, normaliser);
    shifted_odds(rows, k, normaliser, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] *= 1 - out[i];
}

/* Half a row in each category keeps the logits finite in a sample that lacks one. */
static void start(const lss_rows *rows, const double *weights, double *theta)
{
    const double reference = lss_weight_of_categories(rows, weights, 0, 0) + 0.5;
    for (size_t k = 0; k < rows->n_parameters; k++)
        theta[k] = log((lss_weight_of_categories(rows, weights, k + 1, k + 1) + 0.5) / reference);
}

const lss_family lss_family_multinomial = {
    LSS_FAMILY_HEADER,
    .name = "multinomial",
    .aliases = "multinom",
    .description = "Unordered categories: the log odds of each against the first",
    .n_parameters = 1,
    .parameters = parameters,
    .lower = 0,
    .upper = 1,
    .flags = LSS_DISCRETE | LSS_CATEGORIES,
    .log_density = log_density,
    .derivatives = derivatives,
    .information = information,
    .start = start,
    .specialise = specialise,
};
