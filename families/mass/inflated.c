/* Zero inflation with probability p. A zero has probability P = p + (1 - p) f(0), and came from
 * the base with probability w = (1 - p) f(0) / P. */
#include "core/numeric/special.h"
#include "families/mass/base.h"

#include <math.h>

static const lss_family *base_of(const lss_rows *rows)
{
    return ((const lss_masses *)rows->state)->base;
}

static double inflate(double y, double p, double log_base)
{
    const double from_base = log1p(-p) + log_base;
    return y == 0 ? lss_log_add_exp(log(p), from_base) : from_base;
}

void lss_inflated_log_density(const lss_rows *rows, double *out)
{
    const lss_family *base = base_of(rows);
    const lss_rows inner = lss_base_rows(base, rows, rows->y);
    base->log_density(&inner, out);
    for (size_t i = 0; i < rows->count; i++)
        out[i] = inflate(rows->y[i], rows->theta[base->n_parameters][i], out[i]);
}

/* Turns the base's derivatives at a zero into the mixture's. Parameter n is p. */
static void differentiate_zero(size_t n, double p, const lss_derivatives *out, size_t i)
{
    const double f0 = exp(out->log_density[i]), total = p + (1 - p) * f0;
    const double w = (1 - p) * f0 / total;
    for (size_t k = 0; out->hessian && k < n; k++) {
        for (size_t l = 0; l <= k; l++) {
            double *hessian = &out->hessian[lss_pair(k, l)][i];
            *hessian = w * (*hessian + p / total * out->score[k][i] * out->score[l][i]);
        }
        out->hessian[lss_pair(n, k)][i] = -f0 / total / total * out->score[k][i];
    }
    for (size_t k = 0; k < n; k++)
        out->score[k][i] *= w;
    out->score[n][i] = -expm1(out->log_density[i]) / total;
}

void lss_inflated_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const lss_family *base = base_of(rows);
    const size_t n = base->n_parameters;
    const double *p = rows->theta[n];
    const lss_rows inner = lss_base_rows(base, rows, rows->y);
    base->derivatives(&inner, out);
    for (size_t i = 0; i < rows->count; i++) {
        out->score[n][i] = -1 / (1 - p[i]);
        for (size_t k = 0; out->hessian && k < n; k++)
            out->hessian[lss_pair(n, k)][i] = 0;
        if (rows->y[i] == 0)
            differentiate_zero(n, p[i], out, i);
        if (out->hessian)
            out->hessian[lss_pair(n, n)][i] = -out->score[n][i] * out->score[n][i];
        out->log_density[i] = inflate(rows->y[i], p[i], out->log_density[i]);
    }
}

/* The base's information, less what is lost by not knowing where a zero came from. */
void lss_inflated_information(const lss_rows *rows, size_t k, double *out)
{
    const lss_family *base = base_of(rows);
    const lss_rows inner = lss_base_rows(base, rows, rows->y);
    lss_at_zero zero;
    lss_at_zero_evaluate(&zero, base, rows, false);
    if (k < base->n_parameters)
        base->information(&inner, k, out);
    for (size_t i = 0; i < rows->count; i++) {
        const double p = rows->theta[base->n_parameters][i];
        const double f0 = exp(zero.log_density[i]), total = p + (1 - p) * f0;
        out[i] = k < base->n_parameters
                     ? (1 - p) * (out[i] - f0 * p / total * zero.score[k][i] * zero.score[k][i])
                     : -expm1(zero.log_density[i]) / (total * (1 - p));
    }
}
