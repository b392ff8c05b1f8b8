#include "optimizers/columnwise/descent.h"

#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <string.h>

/* The descent ends with a step whose d'Hd is below this, in units of the log-likelihood. */
static const double TOLERANCE = 1e-12, PASSING_TOLERANCE = 1e-3;
/* Pearson's statistic is not carried over the last step, which must then be shorter. */
static const double PEARSON_TOLERANCE = 1e-7;
/* Shares of the sum of |loglik|: its rounding error, and a d'Hd that its gradient cannot see. */
static const double ROUNDING = 1e-14, UNRESOLVED = 1e-20;
/* Weights that have drifted less than this share are not worth a new Gram matrix; those that have
 * drifted more than the second always are. */
static const double SLIGHT_DRIFT = 0.02, GREAT_DRIFT = 0.5;
/* Forming the Gram matrix takes about as long as one step for this many of its columns. */
static const double COLUMNS_PER_STEP = 15;
static const double UNAVOIDABLE_STEPS = 1.5;
static const double MOST_STIFFNESS = 1e15;

/* The penalised objective at `beta`, where the rows have been evaluated. Leaves S beta. */
static double objective(lss_descent *d, const lss_fit *fit)
{
    const lss_design *design = d->problem->design;
    const lss_range terms = {0, design->n_terms};
    memset(d->smoothed, 0, design->n_coefficients * sizeof *d->smoothed);
    lss_fit_multiply_smoothing(fit, design, terms, 1, d->beta, d->smoothed);
    return lss_dot(design->n_coefficients, d->beta, d->smoothed) / 2 +
           lss_fit_lasso_penalty(fit, d->problem, terms, d->beta) - d->rows.sums.loglik;
}

static void find_gradient_inside(lss_descent *d)
{
    lss_matrix_correlate(&d->matrix, lss_working_columns(&d->set), d->rows.score, d->gradient);
}

static void find_gradient_outside(lss_descent *d)
{
    size_t count = 0;
    for (size_t j = 0; j < d->problem->design->n_coefficients; j++)
        if (d->set.slot[j] == SIZE_MAX)
            d->outside[count++] = j;
    lss_matrix_correlate(&d->matrix, (lss_selection){count, d->outside}, d->rows.score,
                         d->gradient);
}

static void gather_pull(const lss_descent *d, double *pull)
{
    for (size_t s = 0; s < d->set.size; s++)
        pull[s] = d->gradient[d->set.coefficient[s]] - d->smoothed[d->set.coefficient[s]];
}

/* Takes up the caller's coefficients, unless they are where the last call ended. */
static void take_up(lss_descent *d, const lss_fit *fit)
{
    const size_t bytes = d->problem->design->n_coefficients * sizeof *d->beta;
    lss_screen_admit_nonzero(&d->set, fit);
    if (d->evaluated && memcmp(d->reported, fit->beta, bytes) == 0)
        return;
    memcpy(d->beta, fit->beta, bytes);
    lss_row_state_evaluate(&d->rows, lss_working_columns(&d->set), d->beta);
    find_gradient_inside(d);
    find_gradient_outside(d);
}

static void note_information(const lss_descent *d, lss_fit *fit)
{
    for (size_t t = 0; t < d->problem->design->n_terms; t++) {
        lss_applied *applied = &fit->penalties[t];
        if (applied->information > 0 || !lss_penalty_has_lambda(applied->penalty))
            continue;
        for (size_t j = applied->first; j < applied->first + applied->count; j++)
            applied->information +=
                lss_matrix_square(&d->matrix, j, d->rows.weight) / (double)applied->count;
    }
}

/* A new Gram matrix is bought when the steps that the old one has cost would have paid for it. */
static bool should_reweigh(const lss_descent *d)
{
    const bool paid = d->steps_since_reweighing * COLUMNS_PER_STEP >= (double)d->set.size;
    return d->set.n_crossed == 0 ||
           lss_working_drift(&d->set, d->rows.weight) > (paid ? SLIGHT_DRIFT : GREAT_DRIFT);
}

/* Where no parameter measures the spread, the log-likelihood carries the units of the response. */
static double negligible_step(const lss_descent *d, lss_goal goal)
{
    const double dispersion = fmin(d->rows.sums.pearson / d->problem->n, 1);
    const double passing =
        lss_problem_needs_dispersion(d->problem) ? PEARSON_TOLERANCE : PASSING_TOLERANCE;
    return (goal.passing ? passing : TOLERANCE) * dispersion + UNRESOLVED * d->rows.sums.magnitude;
}

/* d'Hd for the step to the target, which is left in `pull`. */
static double step_size(lss_descent *d)
{
    const size_t size = d->set.size;
    double square = 0;
    for (size_t s = 0; s < size; s++)
        d->pull[s] = d->target[s] - d->origin[s];
    for (size_t s = 0; s < size; s++) {
        const double *column = d->set.hessian + s * size;
        if (d->pull[s] != 0)
            square += d->pull[s] * (2 * lss_dot(s, column, d->pull) + column[s] * d->pull[s]);
    }
    return square;
}

static void learn_from_step(lss_descent *d)
{
    gather_pull(d, d->pull);
    for (size_t s = 0; s < d->set.size; s++) {
        d->fall[s] -= d->pull[s];
        d->pull[s] = d->beta[d->set.coefficient[s]] - d->origin[s];
    }
    lss_working_learn(&d->set, d->pull, d->fall, d->target);
}

typedef enum outcome { MOVED, ARRIVED, STUCK } outcome;

/* Sets the target, with the model's Hessian multiplied by a power of two. */
static lss_status aim(lss_descent *d, const lss_fit *fit, double stiffness, double negligible,
                      bool *optimal, lss_error *err)
{
    lss_working_set *set = &d->set;
    const int n_entries = (int)(set->size * set->size);
    memcpy(d->target, d->origin, set->size * sizeof *d->target);
    memcpy(d->pull, d->fall, set->size * sizeof *d->pull);
    if (stiffness > 1)
        cblas_dscal(n_entries, stiffness, set->hessian, 1);
    const lss_status status =
        lss_working_step(set, fit, d->method, negligible, d->target, d->pull, optimal, err);
    if (stiffness > 1)
        cblas_dscal(n_entries, 1 / stiffness, set->hessian, 1);
    return status;
}

static double move_to(lss_descent *d, const lss_fit *fit, const double *by_slot)
{
    for (size_t s = 0; s < d->set.size; s++)
        d->beta[d->set.coefficient[s]] = by_slot[s];
    lss_row_state_evaluate(&d->rows, lss_working_columns(&d->set), d->beta);
    return objective(d, fit);
}

/* A step that does not lower `value` is made again on a stiffer model. Halving it would not do:
 * under a concave penalty, the way to a lower point may lead over a ridge. */
static lss_status step_downhill(lss_descent *d, const lss_fit *fit, double negligible,
                                double *value, outcome *result, lss_error *err)
{
    const double allowed = *value + ROUNDING * (d->rows.sums.magnitude + fabs(*value));
    for (size_t s = 0; s < d->set.size; s++)
        d->origin[s] = d->beta[d->set.coefficient[s]];
    gather_pull(d, d->fall);
    lss_status status = LSS_OK;
    double stiffness = 1;
    *result = STUCK;
    while (stiffness < MOST_STIFFNESS) {
        bool optimal = false;
        status = aim(d, fit, stiffness, negligible, &optimal, err);
        if (status != LSS_OK)
            break;
        if (step_size(d) * stiffness * stiffness <= negligible) {
            *result = optimal ? ARRIVED : STUCK;
            break;
        }
        const double reached = move_to(d, fit, d->target);
        if (reached <= allowed && isfinite(d->rows.sums.loglik)) {
            *value = reached;
            *result = MOVED;
            find_gradient_inside(d);
            return LSS_OK;
        }
        stiffness *= stiffness < 4 ? 2 : 4;
    }
    if (stiffness > 1)
        move_to(d, fit, d->origin);
    /* A model that has broken down is a failure to converge. */
    return status == LSS_ERROR_NUMERIC ? LSS_OK : status;
}

/* Descends within the working set, while steps remain. Sets fit->converged. */
static lss_status descend_in_set(lss_descent *d, lss_fit *fit, lss_goal goal, size_t *steps_left,
                                 lss_error *err)
{
    double value = objective(d, fit);
    lss_status status = LSS_OK;
    outcome result = MOVED;
    for (bool first = true; status == LSS_OK && result == MOVED && *steps_left > 0; first = false) {
        const bool reweigh = should_reweigh(d);
        if (reweigh) {
            lss_working_reweigh(&d->set, d->rows.weight);
            d->steps_since_reweighing = 0;
        } else if (!first) {
            learn_from_step(d);
        }
        if (reweigh || first)
            status = lss_working_model(&d->set, fit, d->rows.weight, err);
        if (status == LSS_OK)
            status = step_downhill(d, fit, negligible_step(d, goal), &value, &result, err);
        --*steps_left;
        fit->iterations++;
        d->steps_since_reweighing += result == MOVED;
        if (result == MOVED && lss_collapse_is_under_way(&d->collapse, &d->rows, d->beta, goal))
            result = STUCK;
    }
    fit->converged = result == ARRIVED;
    return status;
}

/* The last step is too small to be worth a pass over the rows: the model tells its effect. */
static void report(lss_descent *d, lss_fit *fit)
{
    const lss_design *design = d->problem->design;
    const lss_working_set *set = &d->set;
    const size_t bytes = design->n_coefficients * sizeof *d->beta;
    memcpy(fit->beta, d->beta, bytes);
    memcpy(fit->gradient, d->gradient, bytes);
    fit->loglik = d->rows.sums.loglik;
    fit->pearson = d->rows.sums.pearson;
    if (fit->converged) {
        memset(d->smoothed, 0, bytes);
        for (size_t s = 0; s < set->size; s++) {
            const size_t j = set->coefficient[s];
            fit->beta[j] = d->target[s];
            d->smoothed[j] = d->pull[s];
            fit->gradient[j] -= lss_dot(set->size, set->hessian + s * set->size, d->pull);
        }
        lss_fit_multiply_smoothing(fit, design, (lss_range){0, design->n_terms}, 1, d->smoothed,
                                   fit->gradient);
        for (size_t s = 0; s < set->size; s++) {
            const size_t j = set->coefficient[s];
            fit->loglik += d->pull[s] * (d->gradient[j] + fit->gradient[j]) / 2;
        }
    }
    memcpy(d->reported, fit->beta, bytes);
}

lss_status lss_descent_run(lss_descent *d, lss_fit *fit, lss_goal goal, bool new_lambdas,
                           lss_error *err)
{
    take_up(d, fit);
    d->evaluated = fit->converged = false;
    lss_status status = LSS_OK;
    const bool possible = isfinite(d->rows.sums.loglik);
    if (possible)
        note_information(d, fit);
    d->collapse = lss_collapse_watch(&d->rows);
    if (possible && !lss_collapse_is_certain(&d->collapse, d->problem->design, fit)) {
        size_t steps_left = d->problem->max_iterations;
        if (new_lambdas)
            lss_screen_anticipate(&d->screen, &d->set, fit, d->beta, d->gradient);
        do {
            status = descend_in_set(d, fit, goal, &steps_left, err);
            find_gradient_outside(d);
        } while (status == LSS_OK && fit->converged &&
                 lss_screen_check(&d->screen, &d->set, fit, d->gradient));
        d->steps_since_reweighing = fmax(d->steps_since_reweighing - UNAVOIDABLE_STEPS, 0);
    }
    d->evaluated = status == LSS_OK;
    fit->converged &= status == LSS_OK;
    report(d, fit);
    return status;
}
