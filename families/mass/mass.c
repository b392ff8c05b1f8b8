#include "core/family/law.h"
#include "families/mass/base.h"

#include <float.h>
#include <math.h>

enum { START_SAMPLE = 2000 };

/* The probabilities of the masses and of the base in one row. */
typedef struct {
    double mass[2], rest;
} shares;

static const double *parameter_of(const lss_rows *rows, size_t mass)
{
    const lss_masses *masses = rows->state;
    return rows->theta[masses->base->n_parameters + mass];
}

static shares shares_of(const lss_rows *rows, size_t i)
{
    const lss_masses *masses = rows->state;
    const double first = parameter_of(rows, 0)[i];
    if (!masses->odds)
        return (shares){{first, 0}, 1 - first};
    const double second = masses->count == 2 ? parameter_of(rows, 1)[i] : 0;
    const double rest = 1 / (1 + first + second);
    return (shares){{first * rest, second * rest}, rest};
}

static double log_rest(shares share)
{
    return share.rest < 0.5 ? log(share.rest) : log1p(-share.mass[0] - share.mass[1]);
}

/* The number of the mass at y, or masses->count if there is none. */
static size_t mass_at(const lss_masses *masses, double y)
{
    size_t j = 0;
    while (j < masses->count && y != masses->at[j])
        j++;
    return j;
}

/* The rows for the base, with a value that it allows in place of each that it does not. */
static lss_rows inner_rows(const lss_rows *rows, double y[LSS_BLOCK])
{
    const lss_family *base = ((const lss_masses *)rows->state)->base;
    const double inner = lss_family_inner_value(base);
    for (size_t i = 0; i < rows->count; i++)
        y[i] = lss_family_allows(base, rows->y[i], 1) ? rows->y[i] : inner;
    return lss_base_rows(base, rows, y);
}

static void mix_log_density(const lss_rows *rows, double *log_density)
{
    const lss_masses *masses = rows->state;
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        const size_t j = mass_at(masses, rows->y[i]);
        log_density[i] = j < masses->count ? log(share.mass[j]) : log_density[i] + log_rest(share);
    }
}

void lss_masses_log_density(const lss_rows *rows, double *out)
{
    const lss_masses *masses = rows->state;
    double y[LSS_BLOCK];
    const lss_rows inner = inner_rows(rows, y);
    masses->base->log_density(&inner, out);
    mix_log_density(rows, out);
}

/* With odds nu, the log of a share is log(nu_j) or 0, less log(1 + the sum of the odds). */
static void differentiate_shares(const lss_rows *rows, size_t i, const lss_derivatives *out)
{
    const lss_masses *masses = rows->state;
    const size_t n_base = masses->base->n_parameters, hit = mass_at(masses, rows->y[i]);
    const double rest = shares_of(rows, i).rest;
    for (size_t j = 0; j < masses->count; j++) {
        const size_t k = n_base + j;
        const double own = j == hit ? 1 / rows->theta[k][i] : 0;
        const double shared = masses->odds ? rest : j == hit ? 0 : 1 / rest;
        out->score[k][i] = own - shared;
        for (size_t l = 0; out->hessian && l <= k; l++)
            out->hessian[lss_pair(k, l)][i] =
                l < n_base ? 0 : (masses->odds ? 1 : -1) * shared * shared - (l == k) * own * own;
    }
}

void lss_masses_derivatives(const lss_rows *rows, const lss_derivatives *out)
{
    const lss_masses *masses = rows->state;
    const size_t n_base = masses->base->n_parameters;
    double y[LSS_BLOCK];
    const lss_rows inner = inner_rows(rows, y);
    masses->base->derivatives(&inner, out);
    mix_log_density(rows, out->log_density);
    for (size_t i = 0; i < rows->count; i++) {
        differentiate_shares(rows, i, out);
        if (mass_at(masses, rows->y[i]) == masses->count)
            continue;
        for (size_t k = 0; k < n_base; k++)
            out->score[k][i] = 0;
        for (size_t pair = 0; out->hessian && pair < lss_pair(n_base, 0); pair++)
            out->hessian[pair][i] = 0;
    }
}

void lss_masses_information(const lss_rows *rows, size_t k, double *out)
{
    const lss_masses *masses = rows->state;
    if (k < masses->base->n_parameters) {
        double y[LSS_BLOCK];
        const lss_rows inner = inner_rows(rows, y);
        masses->base->information(&inner, k, out);
        for (size_t i = 0; i < rows->count; i++)
            if (mass_at(masses, rows->y[i]) < masses->count)
                out[i] = 0;
        return;
    }
    const size_t j = k - masses->base->n_parameters;
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        const double variance = share.mass[j] * (share.rest + share.mass[1 - j]);
        out[i] = masses->odds ? variance / rows->theta[k][i] / rows->theta[k][i] : 1 / variance;
    }
}

/* The masses that lie at or below the base's values, and above them. */
static lss_tails outer_shares(const lss_masses *masses, shares share)
{
    return masses->at[0] <= masses->base->lower ? (lss_tails){share.mass[0], share.mass[1]}
                                                : (lss_tails){0, share.mass[0]};
}

void lss_masses_log_cdf(const lss_rows *rows, double *lower, double *upper)
{
    const lss_masses *masses = rows->state;
    double y[LSS_BLOCK];
    const lss_rows inner = inner_rows(rows, y);
    masses->base->log_cdf(&inner, lower, upper);
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        const lss_tails outer = outer_shares(masses, share);
        lss_tails tails = y[i] == rows->y[i] ? (lss_tails){lower[i], upper[i]} : lss_tails_at(0);
        tails.lower = lss_log_add_exp(log(outer.lower), log_rest(share) + tails.lower);
        tails.upper = lss_log_add_exp(log(outer.upper), log_rest(share) + tails.upper);
        tails = rows->y[i] >= masses->base->upper ? lss_tails_at(1)
                : tails.lower < tails.upper       ? lss_tails_from_lower(tails.lower)
                                                  : lss_tails_from_upper(tails.upper);
        lower[i] = tails.lower;
        upper[i] = tails.upper;
    }
}

void lss_masses_quantile(const lss_rows *rows, const double *p, double *out)
{
    const lss_masses *masses = rows->state;
    double inner_p[LSS_BLOCK] = {0}, kept_p[LSS_BLOCK] = {0};
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        inner_p[i] = (p[i] - outer_shares(masses, share).lower) / share.rest;
        kept_p[i] = inner_p[i] > 0 && inner_p[i] < 1 ? inner_p[i] : 0.5;
    }
    const lss_rows inner = lss_base_rows(masses->base, rows, NULL);
    masses->base->quantile(&inner, kept_p, out);
    for (size_t i = 0; i < rows->count; i++)
        if (inner_p[i] != kept_p[i])
            out[i] = inner_p[i] <= 0 ? masses->base->lower : fmin(masses->base->upper, DBL_MAX);
}

void lss_masses_draw(const lss_rows *rows, lss_generator *generator, double *out)
{
    const lss_masses *masses = rows->state;
    const lss_rows inner = lss_base_rows(masses->base, rows, NULL);
    masses->base->draw(&inner, generator, out);
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        const double u = generator->uniform(generator);
        if (u < share.mass[0] + share.mass[1])
            out[i] = masses->at[u < share.mass[0] ? 0 : 1];
    }
}

void lss_masses_moments(const lss_rows *rows, double *mean, double *variance)
{
    const lss_masses *masses = rows->state;
    const lss_rows inner = lss_base_rows(masses->base, rows, NULL);
    masses->base->moments(&inner, mean, variance);
    for (size_t i = 0; i < rows->count; i++) {
        const shares share = shares_of(rows, i);
        const double base_mean = mean[i];
        mean[i] =
            share.rest * base_mean + share.mass[0] * masses->at[0] + share.mass[1] * masses->at[1];
        variance[i] = share.rest * (variance[i] + (base_mean - mean[i]) * (base_mean - mean[i]));
        for (size_t j = 0; j < masses->count; j++)
            variance[i] += share.mass[j] * (masses->at[j] - mean[i]) * (masses->at[j] - mean[i]);
    }
}

/* A callback cannot allocate, so the base starts from an even sample of the rows off the masses. */
static void start_base(const lss_rows *rows, const double *weights, size_t n_inner, double *theta)
{
    const lss_masses *masses = rows->state;
    double y[START_SAMPLE] = {lss_family_inner_value(masses->base)}, kept[START_SAMPLE] = {1};
    const size_t stride = n_inner / START_SAMPLE + 1;
    size_t count = 0;
    for (size_t i = 0, seen = 0; i < rows->count; i++)
        if (weights[i] > 0 && mass_at(masses, rows->y[i]) == masses->count &&
            seen++ % stride == 0) {
            y[count] = rows->y[i];
            kept[count++] = weights[i];
        }
    lss_rows inner = lss_base_rows(masses->base, rows, y);
    inner.count = count > 0 ? count : 1;
    masses->base->start(&inner, kept, theta);
}

void lss_masses_start(const lss_rows *rows, const double *weights, double *theta)
{
    const lss_masses *masses = rows->state;
    double totals[3] = {0};
    size_t n_inner = 0;
    for (size_t i = 0; i < rows->count; i++) {
        const size_t j = mass_at(masses, rows->y[i]);
        totals[j] += weights[i];
        n_inner += j == masses->count;
    }
    start_base(rows, weights, n_inner, theta);
    const double rest = totals[masses->count] > 0 ? totals[masses->count] : 0.5;
    for (size_t j = 0; j < masses->count; j++) {
        const double mass = totals[j] > 0 ? totals[j] : 0.5;
        theta[masses->base->n_parameters + j] = mass / (masses->odds ? rest : mass + rest);
    }
}
