/* Componentwise regression: for each centred column x, the b that minimises
 *
 *     -loglik(eta + b x) + kappa sqrt(x'Wx) |b|,
 *
 * with kappa = 0 for adaptive=cr. W is that of the baseline, so no column's scale matters. */
#include "core/rowpass/kernels.h"
#include "optimizers/tuning/adaptive.h"
#include "optimizers/tuning/baseline.h"

#include <math.h>
#include <string.h>

/* A column that separates the rows has no root: it ends with a large b, and so a small weight. */
enum { MOST_STEPS = 30 };
/* A step in standard errors that ends the search, and a column that is constant up to rounding. */
static const double RESOLVED = 1e-4, CONSTANT = 1e-20;

typedef struct {
    lss_baseline baseline;
    size_t k;
    double *score, *weight; /* At the baseline itself. */
    double *x;              /* The column in hand, with x'Wx = 1 and a positive score. */
    double scale, z;        /* What it was multiplied by, and that score. */
} regression;

static double weighted_squares(size_t count, const double *weight, const double *x)
{
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += weight[i] * x[i] * x[i];
    return sum;
}

static void take_column(regression *r, size_t j)
{
    const size_t n = r->baseline.matrix.n_rows;
    lss_matrix_read(&r->baseline.matrix, j, (lss_range){0, n}, r->x);
    const double whole = weighted_squares(n, r->weight, r->x);
    lss_baseline_centre(&r->baseline, r->k, r->weight, r->x);
    const double squares = weighted_squares(n, r->weight, r->x), score = lss_dot(n, r->score, r->x);
    r->scale = squares > CONSTANT * whole ? copysign(1 / sqrt(squares), score) : 0;
    r->z = r->scale * score;
    for (size_t i = 0; i < n; i++)
        r->x[i] *= r->scale;
}

/* Fisher scoring for the b at which the score has fallen to kappa, kept within a bracket. */
static double regress(regression *r, double kappa)
{
    lss_baseline *at = &r->baseline;
    const size_t n = at->matrix.n_rows;
    double low = 0, high = INFINITY, b = fmax(r->z - kappa, 0);
    for (int i = 0; i < MOST_STEPS && b > 0; i++) {
        const bool possible = lss_baseline_evaluate(at, r->k, b, r->x);
        const double step =
            possible ? (lss_dot(n, at->score, r->x) - kappa) / weighted_squares(n, at->weight, r->x)
                     : -INFINITY;
        if (fabs(step) < RESOLVED)
            return r->scale * fmax(b + step, 0);
        *(step > 0 ? &low : &high) = b;
        b = fmin(b + step, 2 * b);
        b = b > low && b < high ? b : (low + fmin(high, 3 * low + 1)) / 2;
    }
    return r->scale * b;
}

static double largest_kappa(regression *r)
{
    const lss_design *design = r->baseline.problem->design;
    const lss_range terms = design->predictors[r->k].terms;
    double largest = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t j = 0; j < term->n_coefficients && lss_adaptive_of(term) == LSS_ADAPTIVE_PCR;
             j++) {
            take_column(r, term->first_coefficient + j);
            largest = fmax(largest, r->z);
        }
    }
    return largest;
}

static lss_status regress_parameter(regression *r, double *const *pilots, lss_error *err)
{
    const lss_problem *problem = r->baseline.problem;
    const lss_range terms = problem->design->predictors[r->k].terms;
    const size_t bytes = r->baseline.matrix.n_rows * sizeof(double);
    lss_baseline_evaluate(&r->baseline, r->k, 0, NULL);
    memcpy(r->score, r->baseline.score, bytes);
    memcpy(r->weight, r->baseline.weight, bytes);
    const double largest = largest_kappa(r);
    lss_status status = LSS_OK;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &problem->design->terms[t];
        const lss_adaptive kind = lss_adaptive_of(term);
        const size_t n_kappas = kind == LSS_ADAPTIVE_PCR ? LSS_N_KAPPAS : kind == LSS_ADAPTIVE_CR;
        for (size_t c = 0; c < term->n_coefficients && n_kappas > 0 && status == LSS_OK; c++) {
            const size_t j = term->first_coefficient + c;
            take_column(r, j);
            for (size_t i = 0; i < n_kappas; i++)
                pilots[i][j] = regress(r, kind == LSS_ADAPTIVE_PCR ? lss_kappas[i] * largest : 0);
            status = lss_monitor_progress(problem->monitor, "finding adaptive weights", -1, err);
        }
    }
    return status;
}

lss_status lss_pilot_by_components(const lss_problem *problem, const lss_fit *without,
                                   double *const *pilots, lss_error *err)
{
    const size_t n_rows = problem->data->frame.n_rows;
    regression r = {0};
    lss_status status = lss_baseline_init(&r.baseline, problem, without, err);
    r.score = LSS_NEW(&r.baseline.arena, double, n_rows);
    r.weight = LSS_NEW(&r.baseline.arena, double, n_rows);
    r.x = LSS_NEW(&r.baseline.arena, double, n_rows);
    if (status == LSS_OK)
        status = lss_arena_status(&r.baseline.arena, err);
    for (r.k = 0; r.k < problem->design->n_parameters && status == LSS_OK; r.k++)
        status = regress_parameter(&r, pilots, err);
    lss_arena_free(&r.baseline.arena);
    return status;
}
