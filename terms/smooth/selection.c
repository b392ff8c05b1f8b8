/* Curves under a lasso-type penalty, which can select them out. The norm of a curve f with
 * amplitudes a is that of Meier, van de Geer and Buehlmann,
 *
 *     ||f||^2 = mean(f^2) + smoothness ||D a||^2,
 *
 * or with norm=differences that of Oelker and Tutz, ||D a||. The latter charges so little for one
 * gentle bend that noise often comes out as curved. */
#include "terms/smooth/spline.h"

#include <math.h>

/* The mean over the rows of B'B, which is k x k with three bands on each side of the diagonal. */
typedef struct {
    const lss_axis *axis;
    const double *x, *weights;
    double *bands; /* Entry (j, j + d) is bands[4 j + d]. */
} gram;

static void add_products(void *user, size_t first, size_t n_rows, double *sums)
{
    const gram *g = user;
    uint32_t columns[LSS_BLOCK];
    double b[4 * LSS_BLOCK];
    lss_bspline_evaluate(g->axis, n_rows, g->x + first, columns, b);
    for (size_t i = 0; i < n_rows; i++)
        for (size_t a = 0; a < 4; a++)
            for (size_t d = 0; a + d < 4; d++)
                sums[4 * (columns[i] + a) + d] +=
                    g->weights[first + i] * b[4 * i + a] * b[4 * i + a + d];
}

/* The mean product of the curves with amplitudes u and v. */
static double inner(const gram *g, const double *u, const double *v)
{
    const size_t k = g->axis->size;
    double sum = 0;
    for (size_t j = 0; j < k; j++) {
        sum += g->bands[4 * j] * (u[j] * v[j]);
        for (size_t d = 1; d < 4 && j + d < k; d++)
            sum += g->bands[4 * j + d] * (u[j] * v[j + d] + u[j + d] * v[j]);
    }
    return sum;
}

/* Takes from u its projection on a curve whose mean square is 1. */
static void remove_projection(const gram *g, const double *unit, double *u)
{
    const double projection = inner(g, unit, u);
    for (size_t j = 0; j < g->axis->size; j++)
        u[j] -= projection * unit[j];
}

/* Fills the k x k matrix `curves` with the constant 1, the standardised variable, and k - 2 bends.
 * Bend j has a second difference of 1 at j and of 0 elsewhere, and is orthogonal over the rows to
 * all straight lines. So the bends' coefficients are the amplitudes' second differences. */
static void decompose(const gram *g, double *curves)
{
    const size_t k = g->axis->size;
    double *one = curves, *line = curves + k;
    for (size_t j = 0; j < k; j++) {
        one[j] = 1;
        line[j] = (double)j;
    }
    remove_projection(g, one, line);
    const double deviation = sqrt(inner(g, line, line));
    for (size_t j = 0; j < k; j++)
        line[j] /= deviation;
    for (size_t c = 2; c < k; c++) {
        double *bend = curves + c * k;
        for (size_t j = c; j < k; j++)
            bend[j] = (double)(j + 1 - c);
        remove_projection(g, one, bend);
        remove_projection(g, line, bend);
    }
}

static void set_map(lss_term *term, const double *columns, lss_arena *arena)
{
    for (size_t c = 0; c < term->n_coefficients; c++)
        for (size_t j = 0; j < term->n_basis; j++)
            lss_sparse_add(&term->map, arena, j, c, columns[c * term->n_basis + j]);
}

/* Makes a group of the coefficients from `first` on, whose curves are in `curves`. `metric` holds
 * their roughness. */
static void set_group(lss_term *term, size_t first, const gram *g, const double *curves,
                      double *metric, lss_arena *arena)
{
    const lss_spline *spline = term->state;
    const size_t k = term->n_basis, p = term->n_coefficients - first;
    for (size_t a = 0; spline->smoothness > 0 && a < p; a++)
        for (size_t b = 0; b < p; b++)
            metric[a + p * b] =
                inner(g, curves + a * k, curves + b * k) + spline->smoothness * metric[a + p * b];
    const lss_group group = {first, p, metric, 1, first > 0 ? LSS_SHARE_REST : LSS_SHARE_ALL};
    term->penalty.n_groups = p > 0;
    term->penalty.groups = LSS_COPY(arena, lss_group, &group, 1);
}

/* alpha |slope| + (1 - alpha) ||non-linear part||. */
static void penalise_parts(lss_term *term, const gram *g, double *curves, double *metric,
                           lss_arena *arena)
{
    const lss_contrast slope = {0, LSS_ZERO, .weight = 1, .share = LSS_SHARE_ALPHA};
    const size_t k = term->n_basis, n_bends = term->n_coefficients - 1;
    decompose(g, curves);
    set_map(term, curves + k, arena);
    term->penalty.n_contrasts = 1;
    term->penalty.contrasts = LSS_COPY(arena, lss_contrast, &slope, 1);
    for (size_t j = 0; j < n_bends; j++)
        metric[j + n_bends * j] = 1;
    set_group(term, 1, g, curves + 2 * k, metric, arena);
}

/* ||f||: for select=sparse, and for a cyclic curve, which has no slope. */
static void penalise_whole(lss_term *term, const lss_space *space, const gram *g, double *curves,
                           double *metric, lss_arena *arena)
{
    lss_sparse_scatter(&space->map, 1, curves, term->n_basis);
    set_map(term, curves, arena);
    lss_sparse_scatter(&space->penalties[0].matrix, 1, metric, term->n_coefficients);
    set_group(term, 0, g, curves, metric, arena);
}

lss_status lss_spline_select(lss_term *term, const lss_space *space,
                             const lss_term_context *context, lss_error *err)
{
    const lss_spline *spline = term->state;
    const lss_frame *frame = context->frame;
    const size_t k = term->n_basis, p = space->n_coefficients;
    lss_arena *arena = context->arena;
    gram g = {&spline->axes[0], frame->values[term->variables[0]].numbers, frame->weights,
              LSS_NEW(arena, double, 4 * k)};
    double *curves = LSS_NEW(arena, double, (k * k)), *metric = LSS_NEW(arena, double, (p * p));
    if (arena->failed || p == 0)
        return lss_arena_status(arena, err);
    lss_frame_sum(frame, add_products, &g, 4 * k, g.bands);
    for (size_t j = 0; j < 4 * k; j++)
        g.bands[j] /= frame->n;

    term->n_coefficients = p;
    if (spline->selection == LSS_SELECT_PARTS && !spline->axes[0].cyclic)
        penalise_parts(term, &g, curves, metric, arena);
    else
        penalise_whole(term, space, &g, curves, metric, arena);
    return lss_arena_status(arena, err);
}

const char *lss_spline_shape(size_t size, const double *amplitudes)
{
    double largest = 0, bend = 0;
    for (size_t j = 0; j < size; j++) {
        largest = fmax(largest, fabs(amplitudes[j]));
        if (j >= 2)
            bend = fmax(bend, fabs(amplitudes[j] - 2 * amplitudes[j - 1] + amplitudes[j - 2]));
    }
    /* The amplitudes of a straight line are in line only up to rounding. */
    return largest == 0 ? "absent" : bend <= 1e-13 * largest ? "linear" : "curved";
}
