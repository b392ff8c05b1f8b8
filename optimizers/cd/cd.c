/* Coordinate descent (Friedman, Hastie and Tibshirani; Zhang, Zhang and Chai). Each coefficient in
 * turn goes to its own minimum by soft thresholding,
 *
 *     beta_j = S(pull_j + H_jj beta_j, slope_j) / (H_jj + ridge_j),
 *
 * where SCAD and MCP take the slope of their local linear approximation at the old beta_j. */
#include "optimizers/cd/cd.h"

#include "core/base/limits.h"
#include "core/numeric/random.h"
#include "core/rowpass/kernels.h"
#include "optimizers/columnwise/descent.h"

/* Beyond these sweeps, a Cholesky factorisation would have been quicker. */
enum { LEAST_SWEEPS = 30, COLUMNS_PER_SWEEP = 8 };

/* From this many separable dense columns, this optimizer is the default. */
enum { MANY_COLUMNS = 100 };

/* The squared error, relative to the step, that the next step can be left to mend. */
static const double ACCURACY = 3e-3;

static double soft_threshold(double z, double threshold)
{
    return z > threshold ? z - threshold : z < -threshold ? z + threshold : 0;
}

/* Returns the sum of H_jj change^2. */
static double sweep(lss_separable *problem, const size_t *order)
{
    double progress = 0;
    for (size_t i = 0; i < problem->size; i++) {
        const size_t j = order[i];
        const double *column = problem->hessian + j * problem->size;
        const lss_majoriser penalty = lss_separable_majoriser(problem, j);
        const double value =
            soft_threshold(problem->pull[j] + column[j] * problem->beta[j], penalty.slope) /
            (column[j] + penalty.ridge);
        const double change = value - problem->beta[j];
        if (change == 0)
            continue;
        problem->beta[j] = value;
        lss_add_scaled(problem->size, -change, column, problem->pull);
        progress += column[j] * change * change;
    }
    return progress;
}

/* Columns with a common factor are the worst case for a fixed order, and harmless in a random one.
 */
static void shuffle(size_t count, size_t *order, lss_random *random)
{
    for (size_t i = 0; i < count; i++) {
        const size_t other = lss_random_below(random, i + 1);
        order[i] = order[other];
        order[other] = i;
    }
}

void lss_cd_descend(lss_separable *problem, lss_arena *arena, bool *solved)
{
    size_t *order = LSS_NEW(arena, size_t, problem->size);
    lss_random random = lss_random_stream(0, 0);
    const size_t max_sweeps = LEAST_SWEEPS + problem->size / COLUMNS_PER_SWEEP;
    double total = 0, last = 0, before_last = 0;
    for (size_t n_sweeps = 0; order && n_sweeps < max_sweeps && !*solved; n_sweeps++) {
        shuffle(problem->size, order, &random);
        const double progress = sweep(problem, order);
        total += progress;
        /* The changes shrink by about `rate` a sweep, which tells how far there is to go. */
        const double rate = pow(progress / before_last, 0.25);
        const double remaining = progress * pow(rate / (1 - rate), 2);
        *solved =
            progress == 0 || (rate < 1 && remaining <= ACCURACY * fmax(total, problem->negligible));
        before_last = last;
        last = progress;
    }
}

static lss_status create(const lss_problem *problem, void **state, lss_error *err)
{
    return lss_descent_create(problem, lss_cd_optimizer.name, lss_cd_descend, state, err);
}

/* Backfitting forms all of X'WX, which is cheap for factors and splines however many columns they
 * have, but costs the square of the number of numeric columns in every row. */
static bool preferred(const lss_problem *problem)
{
    const lss_design *design = problem->design;
    size_t n_dense = 0, n_separable = 0;
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (term->is_sparse)
            return false;
        if (lss_term_is_separable(term) && term->penalty.outer != LSS_OUTER_RIDGE) {
            n_dense += term->shape.n_dense;
            n_separable += term->n_coefficients;
        }
    }
    const bool mostly_separable = 2 * n_separable > design->n_coefficients;
    return !problem->df_by_trace &&
           ((n_dense >= MANY_COLUMNS && mostly_separable) ||
            (n_separable > 0 && design->n_coefficients > LSS_MAX_DENSE_COEFFICIENTS));
}

const lss_optimizer lss_cd_optimizer = {
    .name = "cd",
    .preferred = preferred,
    .create = create,
    .destroy = lss_descent_destroy,
    .minimise = lss_descent_minimise,
};
