/* The families of counts, and what their files share. */
#ifndef LSS_FAMILIES_DISCRETE_H
#define LSS_FAMILIES_DISCRETE_H

#include "families/vocabulary.h"

#include <stdbool.h>

extern const lss_family lss_family_po, lss_family_geom, lss_family_nbi, lss_family_nbii,
    lss_family_pig, lss_family_zip, lss_family_zap, lss_family_zinbi, lss_family_zanbi,
    lss_family_bi, lss_family_bb;

/** Three fields of a family's table. */
#define LSS_COUNTS .lower = 0, .upper = INFINITY, .flags = LSS_DISCRETE
#define LSS_SUCCESSES .lower = 0, .upper = INFINITY, .flags = LSS_DISCRETE | LSS_TRIALS

/** log(y!) for a whole number. */
double lss_log_factorial(double y);

/** The log of (1 + s)(1 + 2s)...(1 + (y - 1)s) as a function of s: the ratio of gamma functions in
 *  a negative binomial or beta-binomial, in a form that stays accurate as s goes to 0. */
lss_taylor lss_log_rising(double y, double s);

/** lss_stirling_error at 1/s + y less that at 1/s, as a function of s. */
lss_taylor lss_stirling_change(double y, double s);

/** A function of mu and sigma at a point, with two derivatives. */
typedef struct lss_surface {
    double value, mu, sigma, mu_mu, mu_sigma, sigma_sigma;
} lss_surface;

/** Adds f(inner) to `sum`, by the chain rule. */
static inline void lss_surface_add(lss_surface *sum, lss_taylor f, lss_surface inner)
{
    sum->value += f.value;
    sum->mu += f.first * inner.mu;
    sum->sigma += f.first * inner.sigma;
    sum->mu_mu += f.second * inner.mu * inner.mu + f.first * inner.mu_mu;
    sum->mu_sigma += f.second * inner.mu * inner.sigma + f.first * inner.mu_sigma;
    sum->sigma_sigma += f.second * inner.sigma * inner.sigma + f.first * inner.sigma_sigma;
}

/** sigma / x, where x is mu or 1 - mu, and so has a slope of 1 or -1 in mu. */
static inline lss_surface lss_surface_ratio(double sigma, double x, double slope)
{
    const double ratio = sigma / x;
    return (lss_surface){.value = ratio,
                         .mu = -slope * ratio / x,
                         .sigma = 1 / x,
                         .mu_mu = 2 * ratio / (x * x),
                         .mu_sigma = -slope / (x * x)};
}

/** Writes a log density and its derivatives to row i. */
static inline void lss_surface_store(lss_surface f, const lss_derivatives *out, size_t i)
{
    out->log_density[i] = f.value;
    out->score[MU][i] = f.mu;
    out->score[SIGMA][i] = f.sigma;
    if (!out->hessian)
        return;
    out->hessian[MU_MU][i] = f.mu_mu;
    out->hessian[MU_SIGMA][i] = f.mu_sigma;
    out->hessian[SIGMA_SIGMA][i] = f.sigma_sigma;
}

/** log(x) - (x - 1), given both x and x - 1 to full precision. */
static inline double lss_log_below_tangent(double x, double excess)
{
    return (fabs(excess) < 0.5 ? log1p(excess) : log(x)) - excess;
}

/** Poisson log probabilities, accurate for any count. */
void lss_poisson_log_density(size_t count, const double *y, const double *mu, double *out);

/** Likewise for the negative binomial with the variance mu + s mu^2. */
double lss_negative_binomial_log_density(double y, double mu, double s);

/** The binomial's score and Hessian without its log density, and its information. */
void lss_binomial_slopes(const lss_rows *rows, const lss_derivatives *out);
void lss_binomial_information(const lss_rows *rows, size_t k, double *out);

/** Sets mu to the weighted mean of the response, kept above 0 so that a fit can start. */
void lss_start_at_mean(const lss_rows *rows, const double *weights, double *theta);

/** Moment estimates of mu and sigma for the variance mu + sigma mu^2. */
void lss_start_overdispersed(const lss_rows *rows, const double *weights, double *theta);

/** The mean mu and the variance mu + sigma mu^2. */
void lss_overdispersed_moments(const lss_rows *rows, double *mean, double *variance);

/** Sets mu to the weighted share of successes among the trials, kept inside (0, 1). */
void lss_start_at_share(const lss_rows *rows, const double *weights, double *theta);

/** One draw from a family with two parameters, to mix a count with. */
double lss_draw_from(const lss_family *family, double mu, double sigma, lss_generator *generator);

#endif
