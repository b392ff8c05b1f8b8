/* Solves (X'WX + ridge I) b = X's for one parameter's lasso-type columns, centred, by conjugate
 * gradients. X'WX has no more distinct eigenvalues than rows, so few steps are needed. */
#include "core/rowpass/kernels.h"
#include "optimizers/tuning/adaptive.h"
#include "optimizers/tuning/baseline.h"

#include <string.h>

enum { MOST_STEPS = 500 };
static const double TOLERANCE = 1e-16; /* On the squared residual, relative to the first. */

typedef struct {
    lss_baseline baseline;
    size_t k, count, *columns;
    double ridge;
    double *rows;                         /* Of each parameter in turn. */
    double *residual, *direction, *image; /* Per coefficient; 0 outside the columns. */
} ridge_system;

static void select_columns(ridge_system *s)
{
    const lss_design *design = s->baseline.problem->design;
    const lss_range terms = design->predictors[s->k].terms;
    s->count = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = 0; j < term->n_coefficients && lss_penalty_has_lambda(&term->penalty); j++)
            s->columns[s->count++] = term->first_coefficient + j;
    }
}

static void multiply(ridge_system *s)
{
    const lss_baseline *at = &s->baseline;
    const lss_selection columns = {s->count, s->columns};
    const size_t n = at->matrix.n_rows;
    double *own = s->rows + s->k * n;
    memset(own, 0, n * sizeof *own);
    lss_matrix_add_product(&at->matrix, columns, s->direction, (lss_range){0, n}, s->rows);
    lss_baseline_centre(at, s->k, at->weight, own);
    for (size_t i = 0; i < n; i++)
        own[i] *= at->weight[i];
    lss_matrix_correlate(&at->matrix, columns, s->rows, s->image);
    lss_add_scaled(at->problem->design->n_coefficients, s->ridge, s->direction, s->image);
}

static void solve(ridge_system *s, double *solution)
{
    lss_baseline *at = &s->baseline;
    const size_t n = at->matrix.n_rows, p = at->problem->design->n_coefficients;
    select_columns(s);
    lss_baseline_evaluate(at, s->k, 0, NULL);
    s->ridge = 0;
    for (size_t i = 0; i < n; i++)
        s->ridge += LSS_RIDGE_ROWS * at->weight[i] / at->problem->n;
    memcpy(s->rows + s->k * n, at->score, n * sizeof *s->rows);
    memset(s->residual, 0, p * sizeof *s->residual);
    memset(s->image, 0, p * sizeof *s->image);
    lss_matrix_correlate(&at->matrix, (lss_selection){s->count, s->columns}, s->rows, s->residual);
    memcpy(s->direction, s->residual, p * sizeof *s->direction);

    const double first = lss_dot(p, s->residual, s->residual);
    double squares = first;
    for (int step = 0; step < MOST_STEPS && squares > TOLERANCE * first; step++) {
        multiply(s);
        const double length = squares / lss_dot(p, s->direction, s->image), before = squares;
        lss_add_scaled(p, length, s->direction, solution);
        lss_add_scaled(p, -length, s->image, s->residual);
        squares = lss_dot(p, s->residual, s->residual);
        for (size_t j = 0; j < p; j++)
            s->direction[j] = s->residual[j] + squares / before * s->direction[j];
    }
}

lss_status lss_pilot_by_wide_ridge(const lss_problem *problem, const lss_fit *without,
                                   double *pilot, lss_error *err)
{
    const lss_design *design = problem->design;
    ridge_system s = {0};
    lss_status status = lss_baseline_init(&s.baseline, problem, without, err);
    lss_arena *arena = &s.baseline.arena;
    s.columns = LSS_NEW(arena, size_t, design->n_coefficients);
    s.rows = LSS_NEW(arena, double, design->n_parameters * problem->data->frame.n_rows);
    s.residual = LSS_NEW(arena, double, design->n_coefficients);
    s.direction = LSS_NEW(arena, double, design->n_coefficients);
    s.image = LSS_NEW(arena, double, design->n_coefficients);
    if (status == LSS_OK)
        status = lss_arena_status(arena, err);
    memset(pilot, 0, design->n_coefficients * sizeof *pilot);
    for (s.k = 0; s.k < design->n_parameters && status == LSS_OK; s.k++)
        solve(&s, pilot);
    lss_arena_free(arena);
    return status;
}
