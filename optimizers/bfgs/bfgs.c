/* GSL's BFGS on all coefficients at once: a route to the optimum that uses no second derivative of
 * the family. It works in coordinates u with beta = start + L^-T u, where LL' is each parameter's
 * penalised IWLS matrix, so that neither units nor lambdas matter. Those are renewed in rounds. */
#include "optimizers/bfgs/bfgs.h"

#include "core/rowpass/kernels.h"
#include "core/rowpass/pass.h"
#include "optimizers/smoothing/smoothing.h"

#include <gsl/gsl_blas.h>
#include <gsl/gsl_multimin.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The squared gradient in u, which is the gain of an IWLS step; and the criterion's last gain. */
static const double CONVERGED = 1e-9, ROUNDING = 1e-5, SETTLED = 1e-5;

/* How far a round may move a coefficient on a link such as the log, where the likelihood can level
 * out far from its maximum. */
static const double REACH = 2;

enum { MOST_ROUNDS = 200, STEPS_PER_ROUND = 40 };

typedef struct {
    lss_arena arena;
    const lss_problem *problem;
    lss_fit *fit;
    lss_pass pass;
    lss_system *blocks;
    lss_gram **grams;
    lss_smoother *smoother;
    gsl_multimin_fdfminimizer *minimiser;
    size_t n_active; /* Parameters. Shapes wait until location and scale are roughly right. */
    double *amplitudes, *score, *step, *slope, *pull, *beta, *zero;
} bfgs;

static void destroy(void *state)
{
    bfgs *b = state;
    if (!b)
        return;
    for (size_t k = 0; k < b->problem->design->n_parameters && b->blocks; k++)
        lss_system_free(&b->blocks[k]);
    if (b->minimiser)
        gsl_multimin_fdfminimizer_free(b->minimiser);
    lss_arena_free(&b->arena);
    free(b);
}

static lss_status refuse_unsuitable(const lss_design *design, lss_error *err)
{
    for (const lss_term *term = design->terms; term < design->terms + design->n_terms; term++)
        if (term->is_sparse || lss_penalty_has_lambda(&term->penalty) || term->penalty.n_orders > 0)
            return LSS_FAIL(err, LSS_ERROR_USAGE, "bfgs cannot fit %s, which %s; use backfit",
                            term->label,
                            term->is_sparse ? "has too many levels" : "makes the objective kinked");
    return LSS_OK;
}

static lss_status create(const lss_problem *problem, void **state, lss_error *err)
{
    const lss_design *design = problem->design;
    lss_status status = refuse_unsuitable(design, err);
    bfgs *b = *state = status == LSS_OK ? calloc(1, sizeof *b) : NULL;
    if (!b)
        return status == LSS_OK ? LSS_OUT_OF_MEMORY(err) : status;
    b->problem = problem;
    b->blocks = LSS_NEW(&b->arena, lss_system, design->n_parameters);
    b->grams = LSS_NEW(&b->arena, lss_gram *, design->n_parameters);
    b->amplitudes = LSS_NEW(&b->arena, double, design->n_basis);
    b->score = LSS_NEW(&b->arena, double, design->n_basis);
    double **vectors[] = {&b->step, &b->slope, &b->pull, &b->beta, &b->zero};
    for (size_t v = 0; v < sizeof vectors / sizeof *vectors; v++)
        *vectors[v] = LSS_NEW(&b->arena, double, design->n_coefficients + 1);
    status = lss_pass_init(&b->pass, design, problem->data, lss_monitor_threads(problem->monitor),
                           &b->arena, err);
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK; k++) {
        status = lss_system_init_for(&b->blocks[k], &b->pass, (lss_range){k, k + 1},
                                     LSS_WEIGHTING_EXPECTED, &b->arena, err);
        b->grams[k] = &b->blocks[k].gram;
    }
    /* One idle coordinate more, because GSL has no empty vectors. */
    b->minimiser = gsl_multimin_fdfminimizer_alloc(gsl_multimin_fdfminimizer_vector_bfgs2,
                                                   design->n_coefficients + 1);
    if (status == LSS_OK && !b->minimiser)
        return LSS_OUT_OF_MEMORY(err);
    return status == LSS_OK ? lss_smoother_create(problem, &b->arena, &b->smoother, err) : status;
}

static lss_sums sweep(bfgs *b, const double *beta, bool blocks, double *gradient)
{
    const lss_design *design = b->problem->design;
    lss_amplitudes_of(design, beta, b->amplitudes);
    const lss_sums sums = lss_pass_sweep(
        &b->pass, &(lss_pass_request){b->amplitudes, b->problem->weights,
                                      (lss_range){0, design->n_parameters}, b->score,
                                      blocks ? design->n_parameters : 0, b->grams,
                                      blocks && lss_problem_needs_dispersion(b->problem)});
    lss_gradient_of(design, b->score, gradient);
    return sums;
}

/* Overwrites x with L^-1 x, or L^-T x. Aliased and waiting coefficients have no coordinate. */
static void whiten(const bfgs *b, enum CBLAS_TRANSPOSE transpose, double *x)
{
    for (size_t k = 0; k < b->problem->design->n_parameters; k++) {
        const lss_system *system = &b->blocks[k];
        const uint32_t *cluster = system->structure.cluster;
        const size_t n = system->hessian.n_dense, m = system->structure.n_free;
        double *own = x + system->hessian.coefficients.first, *free_values = system->work[0];
        for (size_t i = 0; i < n; i++)
            if (cluster[i] != LSS_ZERO)
                free_values[cluster[i]] = own[i];
        if (m > 0)
            cblas_dtrsv(CblasColMajor, CblasLower, transpose, CblasNonUnit, (int)m, system->factor,
                        (int)m, free_values, 1);
        for (size_t i = 0; i < n; i++)
            own[i] = cluster[i] == LSS_ZERO || k >= b->n_active ? 0 : free_values[cluster[i]];
    }
}

/* The largest entry of x among the coefficients of parameters with a stretching link. */
static double largest_stretched(const lss_design *design, const double *x)
{
    double largest = 0;
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_range range = design->predictors[k].coefficients;
        if (lss_parameter_is_stretched(&design->distribution, k))
            for (size_t j = range.first; j < range.end; j++)
                largest = fmax(largest, fabs(x[j]));
    }
    return largest;
}

/* The objective's rise from the start of the round, and its gradient in u. */
static void objective(const gsl_vector *u, void *user, double *value, gsl_vector *gradient)
{
    bfgs *b = user;
    const lss_design *design = b->problem->design;
    const size_t p = design->n_coefficients;
    const lss_range terms = {0, design->n_terms};
    for (size_t j = 0; j < p; j++)
        b->step[j] = gsl_vector_get(u, j);
    whiten(b, CblasTrans, b->step);
    for (size_t j = 0; j < p; j++) {
        b->beta[j] = b->fit->beta[j] + b->step[j];
        b->pull[j] = 0;
    }
    const double loglik = sweep(b, b->beta, false, b->slope).loglik;
    lss_fit_multiply_smoothing(b->fit, design, terms, 1, b->fit->beta, b->pull);
    double rise = lss_dot(p, b->pull, b->step) / 2;
    lss_fit_multiply_smoothing(b->fit, design, terms, 1, b->step, b->pull);
    rise += lss_dot(p, b->pull, b->step) / 2 - (loglik - b->fit->loglik);

    /* GSL's line search interpolates, so an impossible point needs a finite, rising value. */
    const bool possible = rise < 1e10;
    *value = possible ? rise : 1e10;
    lss_add_scaled(p, -1, b->slope, b->pull);
    whiten(b, CblasNoTrans, b->pull);
    for (size_t j = 0; j <= p && gradient; j++)
        gsl_vector_set(gradient, j, possible ? b->pull[j] : 0);
}

static double value_only(const gsl_vector *u, void *user)
{
    double value = 0;
    objective(u, user, &value, NULL);
    return value;
}

static void gradient_only(const gsl_vector *u, void *user, gsl_vector *gradient)
{
    double value = 0;
    objective(u, user, &value, gradient);
}

/* Takes the IWLS matrices at the fit, chooses the lambdas if asked to, and measures df. */
static lss_status renew(bfgs *b, bool smoothing, bool settle, double *gain, lss_error *err)
{
    lss_fit *fit = b->fit;
    const lss_sums sums = sweep(b, fit->beta, true, fit->gradient);
    fit->loglik = sums.loglik;
    fit->pearson = sums.pearson;
    lss_status status = isfinite(sums.loglik)
                            ? lss_monitor_progress(b->problem->monitor, "fitting", -1, err)
                            : LSS_FAIL(err, LSS_ERROR_NUMERIC, "the likelihood is not finite");
    for (size_t k = 0; k < b->problem->design->n_parameters && status == LSS_OK; k++) {
        lss_system *system = &b->blocks[k];
        bool mended = false;
        system->hessian.aliased = fit->aliased;
        lss_hessian_assemble(&system->hessian);
        lss_smoother_start(b->smoother, system, fit);
        if (smoothing)
            status = lss_smoother_sweep(b->smoother, system, fit, settle, gain, err);
        if (status == LSS_OK)
            status = lss_system_prepare(system, fit->smoothing, &mended, err);
        if (status == LSS_OK)
            status = lss_system_invert(system, err);
        if (status == LSS_OK)
            lss_system_df(system, fit->smoothing, fit->term_df);
    }
    return status;
}

/* Returns the squared gradient at the start, and moves the fit unless that is small enough. */
static double descend(bfgs *b, bool *moved)
{
    const size_t size = b->problem->design->n_coefficients + 1;
    gsl_multimin_function_fdf function = {value_only, gradient_only, objective, size, b};
    const gsl_vector_const_view zero = gsl_vector_const_view_array(b->zero, size);
    gsl_multimin_fdfminimizer *m = b->minimiser;
    *moved = false;
    if (gsl_multimin_fdfminimizer_set(m, &function, &zero.vector, 1, 0.1) != GSL_SUCCESS)
        return INFINITY;
    const double start = lss_dot(size, m->gradient->data, m->gradient->data);
    for (int i = 0; i < STEPS_PER_ROUND && start > CONVERGED; i++, b->fit->iterations++)
        if (gsl_multimin_fdfminimizer_iterate(m) != GSL_SUCCESS ||
            gsl_multimin_test_gradient(m->gradient, sqrt(CONVERGED) / 4) == GSL_SUCCESS ||
            largest_stretched(b->problem->design, b->step) > REACH)
            break;

    /* Where GSL's line search has failed at once, a short step down the gradient may still do. */
    if (start > CONVERGED && !(m->f < 0))
        gsl_blas_daxpy(-1, m->gradient, m->x);
    for (int halving = 0; halving < 30 && start > CONVERGED && !*moved; halving++) {
        *moved = value_only(m->x, b) < 0 && largest_stretched(b->problem->design, b->step) <= REACH;
        gsl_vector_scale(m->x, 0.5);
    }
    if (*moved)
        memcpy(b->fit->beta, b->beta, (size - 1) * sizeof *b->beta);
    return start;
}

/* Towards a boundary the IWLS weights vanish with the gradient, so their ratio does not. There the
 * gradient itself, which has no unit, must be small. */
static bool is_on_boundary(bfgs *b)
{
    const lss_design *design = b->problem->design;
    const size_t p = design->n_coefficients;
    memcpy(b->pull, b->fit->gradient, p * sizeof *b->pull);
    lss_fit_multiply_smoothing(b->fit, design, (lss_range){0, design->n_terms}, -1, b->fit->beta,
                               b->pull);
    for (size_t k = 0; k < design->n_parameters; k++) {
        const lss_range range = design->predictors[k].coefficients;
        for (size_t j = range.first; j < range.end; j++)
            if (lss_parameter_is_stretched(&design->distribution, k) && fabs(b->pull[j]) < ROUNDING)
                b->pull[j] = 0;
    }
    whiten(b, CblasNoTrans, b->pull);
    return lss_dot(p, b->pull, b->pull) < ROUNDING;
}

static lss_status minimise(void *state, lss_fit *fit, lss_goal goal, lss_error *err)
{
    bfgs *b = state;
    const size_t limit = fit->iterations + 10 * b->problem->max_iterations;
    bool smoothing = goal.smoothing, moved = true;
    lss_status status = LSS_OK;
    b->fit = fit;
    b->n_active = 2;
    fit->converged = false;
    lss_smoother_release(b->smoother);
    for (int round = 0; (moved || smoothing) && status == LSS_OK; round++) {
        double gain = 0;
        status = renew(b, smoothing, round > 2, &gain, err);
        smoothing &= gain > SETTLED || round == 0;
        if (status != LSS_OK || round == MOST_ROUNDS || fit->iterations >= limit)
            break;
        const double left = descend(b, &moved);
        if (b->n_active < b->problem->design->n_parameters && (left < 1 || !moved)) {
            b->n_active = SIZE_MAX;
            moved = true;
        }
        fit->converged = !moved && (left < ROUNDING || is_on_boundary(b));
    }
    fit->df = 0;
    for (size_t t = 0; t < b->problem->design->n_terms; t++)
        fit->df += fit->term_df[t];
    return status;
}

const lss_optimizer lss_bfgs_optimizer = {
    .name = "bfgs", .create = create, .destroy = destroy, .minimise = minimise};
