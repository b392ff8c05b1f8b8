#include "optimizers/smoothing/smoothing.h"

#include "core/rowpass/kernels.h"
#include "optimizers/smoothing/determinant.h"
#include "optimizers/smoothing/line.h"
#include "optimizers/smoothing/spectrum.h"

#include <math.h>
#include <string.h>

/* A lambda stays within these logs of its balance, where the fit is unpenalised or fully smooth. */
static const double LOWEST = -16, HIGHEST = 17;

/* The search of one lambda. */
typedef struct {
    lss_root root;
    double balance;   /* The largest seen, so that vanishing weights cannot drag the range down. */
    double floor;     /* The least multiple of that, or 0. */
    double reach;     /* How far its log may move in one sweep. */
    double last_move; /* Or 0 before the first. */
} dial;

struct lss_smoother {
    const lss_problem *problem;
    bool has_work, reml;
    dial *dials;
    lss_determinant *determinants;
    double *term_df;

    /* The working model at its minimum for fit->smoothing. */
    lss_system *system;
    lss_fit *fit;
    double *beta, *gradient, dispersion;
    double *pull, *step, *bent_step;

    /* The lambda in hand. */
    const lss_term *term;
    size_t q;
    lss_spectrum spectrum;
    double df_elsewhere;
    lss_status status;
    lss_error *err;
};

static bool is_free(const lss_term *term, size_t q)
{
    return isnan(term->quadratics[q].lambda) && term->quadratics[q].rank > 0;
}

lss_status lss_smoother_create(const lss_problem *problem, lss_arena *arena, lss_smoother **result,
                               lss_error *err)
{
    const lss_design *design = problem->design;
    lss_smoother *s = *result = LSS_NEW(arena, lss_smoother, 1);
    if (!s)
        return LSS_OUT_OF_MEMORY(err);
    s->problem = problem;
    s->reml = problem->criterion.kind == LSS_REML;
    s->dials = LSS_NEW(arena, dial, design->n_quadratics);
    s->determinants = LSS_NEW(arena, lss_determinant, design->n_terms);
    s->term_df = LSS_NEW(arena, double, design->n_terms);
    double **vectors[] = {&s->beta, &s->gradient, &s->pull, &s->step, &s->bent_step};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(arena, double, design->n_coefficients);

    lss_status status = lss_arena_status(arena, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t q = 0; q < term->n_quadratics && status == LSS_OK; q++) {
            s->has_work |= is_free(term, q);
            if (is_free(term, q) && !term->is_sparse)
                status =
                    lss_root_init(&s->dials[term->first_quadratic + q].root, term, q, arena, err);
        }
        if (status == LSS_OK && s->reml && term->n_quadratics > 0)
            status = lss_determinant_init(&s->determinants[t], term, arena, err);
    }
    return status;
}

bool lss_smoother_has_work(const lss_smoother *smoother)
{
    return smoother->has_work;
}

void lss_smoother_release(lss_smoother *smoother)
{
    for (size_t q = 0; q < smoother->problem->design->n_quadratics; q++) {
        smoother->dials[q].reach = HIGHEST - LOWEST;
        smoother->dials[q].last_move = 0;
    }
}

void lss_smoother_restrain(lss_smoother *smoother, size_t first, double multiple)
{
    const lss_design *design = smoother->problem->design;
    for (size_t q = 0; q < design->n_quadratics; q++) {
        smoother->dials[q].floor = q >= design->predictors[first].quadratics.first ? multiple : 0;
        smoother->dials[q].balance = 0;
    }
}

void lss_smoother_start(lss_smoother *smoother, const lss_system *system, lss_fit *fit)
{
    const lss_hessian *h = &system->hessian;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t q = 0; q < term->n_quadratics; q++) {
            dial *d = &smoother->dials[term->first_quadratic + q];
            d->balance = fmax(d->balance, lss_hessian_balance(h, term, q));
            if (isnan(fit->smoothing[term->first_quadratic + q]))
                fit->smoothing[term->first_quadratic + q] = d->balance * fmax(d->floor, 1);
        }
    }
}

static double *lambda_of(const lss_smoother *s)
{
    return &s->fit->smoothing[s->term->first_quadratic + s->q];
}

/* Factors the system for the present lambdas, within the zeros and ties of the minimum. */
static bool factor(lss_smoother *s)
{
    const lss_treatment treatment = {s->fit->penalties, s->problem->exact ? 0 : s->problem->lqa_c};
    bool positive = false;
    if (s->status == LSS_OK)
        s->status = lss_system_reduce(s->system, s->fit->smoothing, 0, &positive, s->err);
    return s->status == LSS_OK && positive && lss_system_factor(s->system, treatment, s->beta);
}

/* Finds the step to the minimum for another lambda, which it sets. The minimum was stationary, so
 * only the change in the penalty pulls it. The change leaves out df. */
static bool try_lambda(lss_smoother *s, double lambda, lss_change *change)
{
    const lss_range range = s->system->hessian.coefficients;
    const size_t first = range.first, size = range.end - first, own = s->term->first_coefficient;
    memset(s->pull + first, 0, size * sizeof *s->pull);
    memset(s->bent_step + first, 0, size * sizeof *s->bent_step);
    lss_sparse_multiply(&s->term->quadratics[s->q].matrix, *lambda_of(s) - lambda, s->beta + own,
                        s->pull + own);
    *lambda_of(s) = lambda;
    if (!factor(s))
        return false;
    lss_system_solve(s->system, s->pull, s->step);
    lss_hessian_multiply(&s->system->hessian, 1, s->step, s->bent_step);
    change->deviance = lss_dot(size, s->step + first, s->bent_step + first) -
                       2 * lss_dot(size, s->step + first, s->gradient + first);
    change->objective = -lss_dot(size, s->pull + first, s->beta + first) -
                        lss_dot(size, s->pull + first, s->step + first);
    change->log_determinant = lss_system_log_determinant(s->system);
    return true;
}

/* Takes the working model to another lambda, unless the system cannot be factored there. */
static bool move_to(lss_smoother *s, double lambda)
{
    const lss_range range = s->system->hessian.coefficients;
    const double before = *lambda_of(s);
    lss_change change;
    if (!try_lambda(s, lambda, &change)) {
        *lambda_of(s) = before;
        return false;
    }
    for (size_t j = range.first; j < range.end; j++) {
        s->beta[j] += s->step[j];
        s->gradient[j] -= s->bent_step[j];
    }
    return true;
}

/* The df of the factored system's parameter. */
static double parameter_df(lss_smoother *s)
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

static double criterion(const lss_smoother *s, double lambda, lss_change change)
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

static double criterion_by_spectrum(void *user, double x)
{
    const lss_smoother *s = user;
    return criterion(s, exp(x), lss_spectrum_change(&s->spectrum, exp(x) - *lambda_of(s)));
}

static double criterion_by_factoring(void *user, double x)
{
    lss_smoother *s = user;
    const double before = *lambda_of(s);
    lss_change change = {0};
    const bool positive = try_lambda(s, exp(x), &change);
    if (positive && !s->reml)
        change.df = parameter_df(s);
    *lambda_of(s) = before;
    return positive ? criterion(s, exp(x), change) : INFINITY;
}

/* The df of the other parameters, which only a criterion that is not linear in df needs. */
static double df_of_others(const lss_smoother *s)
{
    const lss_range own = s->system->hessian.terms;
    double df = 0;
    for (size_t t = 0; t < s->problem->design->n_terms; t++)
        df += t < own.first || t >= own.end ? s->term_df[t] : 0;
    return df;
}

/* The spectrum is taken at the balance: at an extreme lambda, rounding would swamp it. */
static bool take_spectrum(lss_smoother *s, const dial *d)
{
    const lss_criterion_kind kind = s->problem->criterion.kind;
    if (!move_to(s, d->balance))
        return false;
    if (kind == LSS_AICC || kind == LSS_GCV)
        s->df_elsewhere += parameter_df(s);
    if (s->status == LSS_OK)
        s->status = lss_spectrum_init(&s->spectrum, s->system, s->term, &d->root, s->beta,
                                      s->gradient, s->err);
    return s->status == LSS_OK;
}

static double choose_lambda(lss_smoother *s, bool settle)
{
    dial *d = &s->dials[s->term->first_quadratic + s->q];
    const bool dense = !s->term->is_sparse;
    const double lowest = log(d->balance) + fmax(LOWEST, log(d->floor)),
                 highest = log(d->balance) + HIGHEST;
    const double x = fmin(fmax(log(*lambda_of(s)), lowest), highest);
    const lss_line line = {dense ? criterion_by_spectrum : criterion_by_factoring, s,
                           fmax(lowest, x - d->reach), fmin(highest, x + d->reach)};
    s->df_elsewhere = df_of_others(s);
    const lss_line_point start = {x, !dense || take_spectrum(s, d) ? line.f(s, x) : NAN};
    lss_line_point best = start;
    if (!isnan(start.f)) {
        if (dense || d->last_move == 0 || fabs(d->last_move) > 2)
            best = lss_line_scan(&line, best, dense ? 0.5 : 2.5);
        best = lss_line_refine(&line, best, dense ? 0.25 : 0.1);
        if (dense)
            best = lss_line_refine(&line, best, 0.01);
    }
    lss_arena_free(&s->spectrum.arena);
    move_to(s, exp(best.x));

    const double move = best.x - x;
    if (settle && move * d->last_move < 0 && fabs(move) > fabs(d->last_move) / 2)
        d->reach = fabs(move) / 2;
    d->last_move = move == 0 ? 1e-300 : move;
    return best.f < start.f ? start.f - best.f : 0;
}

static double excess_df(void *user, double x)
{
    lss_smoother *s = user;
    for (size_t q = s->term->first_quadratic; q < s->term->first_quadratic + s->term->n_quadratics;
         q++)
        s->fit->smoothing[q] = s->dials[q].balance * exp(x);
    if (!factor(s))
        return -x;
    parameter_df(s);
    return s->term_df[s->term - s->problem->design->terms] - s->term->target_df;
}

/* Moves all the term's lambdas together, in proportion to their balances. */
static double meet_target(lss_smoother *s)
{
    const size_t first = s->term->first_quadratic;
    const double x = log(s->fit->smoothing[first] / s->dials[first].balance);
    const double excess = excess_df(s, x);
    const double root = lss_line_root(&(lss_line){excess_df, s, LOWEST, HIGHEST}, x, 1e-7);
    return 10 * fabs(excess - excess_df(s, root));
}

/* Takes the working model to its minimum, lasso-type penalties included. */
static void find_minimum(lss_smoother *s)
{
    const lss_hessian *h = &s->system->hessian;
    const lss_treatment treatment = {s->fit->penalties, s->problem->exact ? 0 : s->problem->lqa_c};
    const size_t bytes = h->design->n_coefficients * sizeof *s->beta;
    bool mended = false, optimal = false;
    memcpy(s->gradient, s->fit->gradient, bytes);
    memcpy(s->pull, s->fit->gradient, bytes);
    lss_fit_multiply_smoothing(s->fit, h->design, h->terms, -1, s->fit->beta, s->pull);
    if (s->status == LSS_OK)
        s->status = lss_system_prepare(s->system, s->fit->smoothing, &mended, s->err);
    if (s->status == LSS_OK)
        s->status = lss_system_minimise(s->system, treatment, s->fit->beta, s->pull, s->beta,
                                        &optimal, s->err);
    for (size_t j = h->coefficients.first; j < h->coefficients.end; j++)
        s->step[j] = s->beta[j] - s->fit->beta[j];
    lss_hessian_multiply(h, -1, s->step, s->gradient);
}

/* Pearson's statistic at the working minimum, over the df that are left. */
static double estimate_dispersion(lss_smoother *s)
{
    const lss_range range = s->system->hessian.coefficients;
    double pearson = s->fit->pearson;
    for (size_t j = range.first; j < range.end; j++)
        pearson -= s->step[j] * (s->fit->gradient[j] + s->gradient[j]);
    const bool gcv = s->problem->criterion.kind == LSS_GCV;
    const double left = s->problem->n - (gcv || !factor(s) ? 0 : parameter_df(s));
    return fmax(pearson, 1e-6 * s->fit->pearson + 1e-300) / fmax(left, 1);
}

lss_status lss_smoother_sweep(lss_smoother *s, lss_system *system, lss_fit *fit, bool settle,
                              double *gain, lss_error *err)
{
    const lss_range terms = system->hessian.terms;
    s->system = system;
    s->fit = fit;
    s->status = LSS_OK;
    s->err = err;
    bool at_minimum = false;
    for (size_t t = terms.first; t < terms.end; t++) {
        s->term = &s->problem->design->terms[t];
        for (s->q = 0; s->q < s->term->n_quadratics && s->status == LSS_OK; s->q++) {
            if (!is_free(s->term, s->q) || (s->term->target_df > 0 && s->q > 0))
                continue;
            if (!at_minimum) {
                find_minimum(s);
                s->dispersion =
                    lss_problem_needs_dispersion(s->problem) ? estimate_dispersion(s) : 1;
            }
            at_minimum = s->term->target_df == 0;
            *gain += at_minimum ? choose_lambda(s, settle) : meet_target(s);
        }
    }
    return s->status;
}
