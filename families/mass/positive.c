/* A count conditioned on being positive. With the odds o = f(0) / (1 - f(0)), the derivative of
 * -log(1 - f(0)) is o times the score at zero. */
#include "core/family/law.h"
#include "families/mass/base.h"

#include <math.h>

static void log_density_at_zero(const lss_rows *rows, double *out)
{
    const lss_family *count = rows->state;
    const lss_rows at_zero = lss_base_rows_at_zero(count, rows);
    count->log_density(&at_zero, out);
}

void lss_positive_log_density(const lss_rows *rows, double *out)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, rows->y);
    double log_zero[LSS_BLOCK];
    log_density_at_zero(rows, log_zero);
    count->log_density(&inner, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] -= lss_log1m_exp(log_zero[i]);
}

void lss_positive_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, rows->y);
    lss_at_zero zero;
    lss_at_zero_evaluate(&zero, count, rows, out->hessian);
    count->derivatives(&inner, out);
    for (size_t i = 0; i < rows->count; i++) {
        const double odds = 1 / expm1(-zero.log_density[i]);
        out->log_density[i] -= lss_log1m_exp(zero.log_density[i]);
        for (size_t k = 0; k < count->n_parameters; k++) {
            out->score[k][i] += odds * zero.score[k][i];
            for (size_t l = 0; out->hessian && l <= k; l++)
                out->hessian[lss_pair(k, l)][i] +=
                    odds * (zero.hessian[lss_pair(k, l)][i] +
                            (1 + odds) * zero.score[k][i] * zero.score[l][i]);
        }
    }
}

void lss_positive_information(const lss_rows *rows, size_t k, double *out)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, rows->y);
    lss_at_zero zero;
    lss_at_zero_evaluate(&zero, count, rows, false);
    count->information(&inner, k, out);
    for (size_t i = 0; i < rows->count; i++) {
        const double odds = 1 / expm1(-zero.log_density[i]);
        out[i] = (1 + odds) * (out[i] - odds * zero.score[k][i] * zero.score[k][i]);
    }
}

void lss_positive_log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, rows->y);
    double log_zero[LSS_BLOCK];
    log_density_at_zero(rows, log_zero);
    count->log_cdf(&inner, lower, upper);
    for (size_t i = 0; i < rows->count; i++) {
        const lss_tails at_zero = lss_tails_from_lower(log_zero[i]);
        lower[i] = lss_tails_between(at_zero, (lss_tails){lower[i], upper[i]}) - at_zero.upper;
        upper[i] -= at_zero.upper;
    }
}

void lss_positive_moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, NULL);
    double log_zero[LSS_BLOCK];
    log_density_at_zero(rows, log_zero);
    count->moments(&inner, mean, variance);
    for (size_t i = 0; i < rows->count; i++) {
        const double positive = -expm1(log_zero[i]);
        mean[i] /= positive;
        variance[i] = fmax(variance[i] / positive - exp(log_zero[i]) * mean[i] * mean[i], 0);
    }
}

void lss_positive_start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_family *count = rows->state;
    const lss_rows inner = lss_base_rows(count, rows, rows->y);
    count->start(&inner, weights, theta);
}
