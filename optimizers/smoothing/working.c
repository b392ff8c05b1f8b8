/* The working model of a sweep, and the criterion on it. */
#include "optimizers/smoothing/state.h"

#include <string.h>

/* How far below its range, on the log scale, a lambda is still searched from. */
static const double SLACK = 3;

/* A move that takes less off the criterion says nothing of oscillation. */
static const double TRIFLE = 1e-6;

lss_treatment lss_smoother_treatment(const lss_smoother *s)
{
    return (lss_treatment){s->fit->penalties, s->problem->exact ? 0 : s->problem->lqa_c};
}

bool lss_smoother_factor(lss_smoother *s)
{
    bool positive = false;
    if (s->status == LSS_OK)
        s->status = lss_system_reduce(s->system, s->fit->smoothing, 0, &positive, s->err);
    return s->status == LSS_OK && positive &&
           lss_system_factor(s->system, lss_smoother_treatment(s), s->beta);
}

double lss_smoother_df(lss_smoother *s)
{
    const lss_range terms = s->system->hessian.terms;
    double df = 0;
    if (s->status == LSS_OK)
        s->status = lss_system_invert(s->system, s->err);
    if (s->status == LSS_OK)
        lss_system_df(s->system, s->fit->smoothing, s->term_df);
    for (size_t t = terms.first; t < terms.end; t++)
        df += s->term_df[t];
    return df;
}

double lss_smoother_other_df(const lss_smoother *s)
{
    const lss_range own = s->system->hessian.terms;
    double df = 0;
    for (size_t t = 0; t < s->problem->design->n_terms; t++)
        df += t < own.first || t >= own.end ? s->term_df[t] : 0;
    return df;
}

/* Pearson's statistic at the working minimum, over the df that are left. */
static double estimate_dispersion(lss_smoother *s)
{
    const lss_range range = s->system->hessian.coefficients;
    double pearson = s->fit->pearson;
    for (size_t j = range.first; j < range.end; j++)
        pearson -= s->step[j] * (s->fit->gradient[j] + s->gradient[j]);
    const bool gcv = s->problem->criterion.kind == LSS_GCV;
    const double left = s->problem->n - (gcv || !lss_smoother_factor(s) ? 0 : lss_smoother_df(s));
    return fmax(pearson, 1e-6 * s->fit->pearson + 1e-300) / fmax(left, 1);
}

void lss_smoother_find_minimum(lss_smoother *s)
{
    const lss_hessian *h = &s->system->hessian;
    const size_t bytes = h->design->n_coefficients * sizeof *s->beta;
    bool mended = false, optimal = false;
    memcpy(s->gradient, s->fit->gradient, bytes);
    memcpy(s->pull, s->fit->gradient, bytes);
    lss_fit_multiply_smoothing(s->fit, h->design, h->terms, -1, s->fit->beta, s->pull);
    if (s->status == LSS_OK)
        s->status = lss_system_prepare(s->system, s->fit->smoothing, &mended, s->err);
    if (s->status == LSS_OK)
        s->status = lss_system_minimise(s->system, lss_smoother_treatment(s), s->fit->beta, s->pull,
                                        s->beta, &optimal, s->err);
    for (size_t j = h->coefficients.first; j < h->coefficients.end; j++)
        s->step[j] = s->beta[j] - s->fit->beta[j];
    lss_hessian_multiply(h, -1, s->step, s->gradient);
    s->dispersion = lss_problem_needs_dispersion(s->problem) ? estimate_dispersion(s) : 1;
}

double lss_smoother_criterion(const lss_smoother *s, double lambda, lss_change change)
{
    const size_t t = (size_t)(s->term - s->problem->design->terms);
    const double *lambdas = s->fit->smoothing + s->term->first_quadratic;
    const double value = s->reml
                             ? change.objective / s->dispersion + change.log_determinant -
                                   lss_determinant_log(&s->determinants[t], lambdas, s->q, lambda)
                             : change.deviance / s->dispersion +
                                   lss_criterion_price(&s->problem->criterion, s->problem->n,
                                                       s->df_elsewhere + change.df);
    return isnan(value) ? INFINITY : value;
}

/* An oscillating lambda gets ever shorter steps, and one that keeps pressing on gets longer ones.
 */
static void adjust_reach(lss_smoothing_dial *d, double move)
{
    if (move * d->last_move < 0 && fabs(move) > fabs(d->last_move) / 2)
        d->reach = fabs(move) / 2;
    else if (move * d->last_move > 0 && fabs(move) > 0.99 * d->reach)
        d->reach *= 1.25;
}

/* The balance grows as the scale falls, which it does far if the data have little noise, or if some
 * rows are fitted exactly. A lambda that was dragged along would flatten its term, and the wreck
 * would pass for a converged fit. So it stays, even where the criterion is all rounding. */
double lss_smoother_search(lss_smoother *s, double (*f)(void *user, double x), void *user,
                           double before, bool cheap)
{
    lss_smoothing_dial *d = lss_smoother_dial(s);
    const double least = log(d->balance) + fmax(LSS_LOWEST_LOG, log(d->floor));
    const double lowest = d->floor > 0 ? least : fmin(least, log(before));
    if (lowest < least - SLACK)
        return before;
    const double highest = log(d->balance) + LSS_HIGHEST_LOG;
    const double x = fmin(fmax(log(before), lowest), highest);
    const lss_line line = {f, user, fmax(lowest, x - d->reach), fmin(highest, x + d->reach)};
    const lss_line_point start = {x, f(user, x)};
    lss_line_point best = start;
    if (cheap || d->last_move == 0 || fabs(d->last_move) > 2)
        best = lss_line_scan(&line, best, cheap ? 0.5 : 2.5);
    best = lss_line_refine(&line, best, cheap ? 0.25 : 0.1);
    if (cheap)
        best = lss_line_refine(&line, best, 0.01);

    const double move = best.x - x;
    if (s->settle && start.f - best.f > TRIFLE)
        adjust_reach(d, move);
    d->last_move = move == 0 ? 1e-300 : move;
    s->gain += best.f < start.f ? start.f - best.f : 0;
    return exp(best.x);
}
