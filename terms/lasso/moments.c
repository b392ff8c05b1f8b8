#include "terms/lasso/moments.h"

#include "core/numeric/dense.h"

#include <cblas.h>
#include <lapacke.h>
#include <math.h>
#include <string.h>

static lss_basis allocate_basis(size_t n_dense, size_t n_singles, lss_arena *arena)
{
    lss_basis basis = {.stride = LSS_BLOCK};
    basis.dense = LSS_NEW(arena, double, (LSS_BLOCK * n_dense));
    basis.single_columns = LSS_NEW(arena, uint32_t, LSS_BLOCK * n_singles);
    basis.single_values = LSS_NEW(arena, double, (LSS_BLOCK * n_singles));
    return basis;
}

typedef struct {
    lss_span span; /* On its own: its strips and columns count from 0. */
    const lss_frame *frame;
    lss_basis basis;
} power_sum;

/* Adds the sum and the sum of squares of each basis column. */
static void add_powers(void *user, size_t first, size_t n_rows, double *sums)
{
    power_sum *job = user;
    const lss_columns alone = {1, &job->span};
    const bool is_dense = job->span.n_cells == 0;
    lss_columns_evaluate(&alone, job->frame->values, first, n_rows, &job->basis);
    for (size_t s = 0; s < job->span.width; s++)
        for (size_t i = 0, at = s * LSS_BLOCK; i < n_rows; i++, at++) {
            const size_t column = is_dense ? s : job->basis.single_columns[at];
            const double value = is_dense ? job->basis.dense[at] : job->basis.single_values[at];
            sums[2 * column] += job->frame->weights[first + i] * value;
            sums[2 * column + 1] += job->frame->weights[first + i] * value * value;
        }
}

static void set_moments(const lss_moments *moments, size_t j, double mean, double mean_square)
{
    const double variance = mean_square - mean * mean;
    moments->means[j] = mean;
    moments->deviations[j] = variance > 1e-12 * mean_square ? sqrt(variance) : 0;
}

static lss_status sum_over_rows(const lss_span *span, const lss_term *term, const lss_frame *frame,
                                const lss_moments *moments, lss_error *err)
{
    lss_arena scratch = {0};
    power_sum job = {*span, frame, allocate_basis(span->width, span->width, &scratch)};
    job.span.first_strip = job.span.first_basis = 0;
    double *sums = LSS_NEW(&scratch, double, 2 * span->n_basis);
    const lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK)
        lss_frame_sum(frame, add_powers, &job, 2 * span->n_basis, sums);
    for (size_t c = 0; c < span->n_coefficients && status == LSS_OK; c++) {
        const size_t j = span->first_coefficient + c;
        const double *sum = sums + 2 * (term->labels[j].column - span->first_basis);
        set_moments(moments, j, sum[0] / frame->n, sum[1] / frame->n);
    }
    lss_arena_free(&scratch);
    return status;
}

/* A plain number or factor has its moments with it. */
static void take_from_variable(const lss_span *span, const lss_term *term,
                               const lss_term_context *context, const lss_moments *moments)
{
    const lss_variable *x = &context->variables->items[span->parts[0].variable];
    for (size_t c = 0; c < span->n_coefficients; c++) {
        const size_t j = span->first_coefficient + c;
        if (x->is_factor) {
            const double share =
                x->counts[term->labels[j].column - span->first_basis] / context->frame->n;
            set_moments(moments, j, share, share);
        } else {
            moments->means[j] = (x->mean - span->centres[0]) * span->multipliers[0];
            moments->deviations[j] = x->max > x->min ? 1 : 0;
        }
    }
}

lss_status lss_column_moments(const lss_columns *columns, const lss_term *term,
                              const lss_term_context *context, lss_moments *moments, lss_error *err)
{
    moments->means = LSS_NEW(context->arena, double, term->n_coefficients);
    moments->deviations = LSS_NEW(context->arena, double, term->n_coefficients);
    lss_status status = lss_arena_status(context->arena, err);
    for (size_t s = 0; s < columns->count && status == LSS_OK; s++) {
        const lss_span *span = &columns->spans[s];
        if (span->n_parts == 1 && !span->parts[0].polynomial)
            take_from_variable(span, term, context, moments);
        else
            status = sum_over_rows(span, term, context->frame, moments, err);
    }
    return status;
}

typedef struct {
    const lss_columns *columns;
    const lss_term *term;
    const lss_frame *frame;
    const lss_moments *moments;
    lss_basis basis;
    double *expanded; /* A block of the basis, with every column written out. */
    double *z;        /* The same for the standardised columns, or their squares. */
    bool squared;
} product_sum;

static void expand_block(const product_sum *job, size_t first, size_t n_rows)
{
    const lss_basis_shape shape = job->term->shape;
    lss_basis basis = job->basis;
    basis.dense = job->expanded;
    memset(job->expanded, 0, job->term->n_basis * LSS_BLOCK * sizeof(double));
    lss_columns_evaluate(job->columns, job->frame->values, first, n_rows, &basis);
    for (size_t s = 0; s < shape.n_singles; s++)
        for (size_t i = 0, at = s * LSS_BLOCK; i < n_rows; i++, at++)
            job->expanded[(size_t)basis.single_columns[at] * LSS_BLOCK + i] =
                basis.single_values[at];
}

static void add_products(void *user, size_t first, size_t n_rows, double *sums)
{
    const product_sum *job = user;
    const size_t p = job->term->n_coefficients;
    double roots[LSS_BLOCK];
    for (size_t i = 0; i < n_rows; i++)
        roots[i] = sqrt(job->frame->weights[first + i] / job->frame->n);
    expand_block(job, first, n_rows);
    for (size_t j = 0; j < p; j++) {
        const double *x = job->expanded + job->term->labels[j].column * LSS_BLOCK;
        const double mean = job->moments->means[j], deviation = job->moments->deviations[j];
        for (size_t i = 0; i < n_rows; i++) {
            const double z = deviation > 0 ? (x[i] - mean) / deviation : 0;
            job->z[j * LSS_BLOCK + i] = roots[i] * (job->squared ? z * z : z);
        }
    }
    cblas_dsyrk(CblasColMajor, CblasLower, CblasTrans, (int)p, (int)n_rows, 1, job->z, LSS_BLOCK, 1,
                sums, (int)p);
}

/* The weight of the identity: the summed variances of the correlations over their summed squares.
 * `fourth` has the means of z_j^2 z_k^2. */
static double shrinkage(size_t p, const double *r, const double *fourth, double n)
{
    double variance = 0, square = 0;
    for (size_t k = 0; k < p; k++)
        for (size_t at = k * p + k + 1; at < (k + 1) * p; at++) {
            variance += fourth[at] - r[at] * r[at];
            square += r[at] * r[at];
        }
    return square > 0 && n > 1 ? fmin(1, fmax(1e-8, variance / ((n - 1) * square))) : 1;
}

static lss_status make_partial(size_t p, double intensity, double *r, lss_error *err)
{
    for (size_t k = 0; k < p; k++)
        for (size_t j = k; j < p; j++)
            r[j + p * k] = j == k ? 1 : (1 - intensity) * r[j + p * k];
    const lapack_int size = (lapack_int)p;
    if (!lss_cholesky_within(p, r, p) ||
        LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', size, r, size) != 0)
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "the partial correlations cannot be computed; use weights=cor");
    for (size_t k = 0; k < p; k++)
        for (size_t j = k + 1; j < p; j++)
            r[j + p * k] /= -sqrt(r[j + p * j] * r[k + p * k]);
    return LSS_OK;
}

lss_status lss_column_correlations(const lss_columns *columns, const lss_term *term,
                                   const lss_frame *frame, const lss_moments *moments, bool partial,
                                   lss_arena *scratch, double **correlations, lss_error *err)
{
    const size_t p = term->n_coefficients;
    product_sum job = {columns, term, frame, moments, .squared = false};
    job.basis = allocate_basis(0, term->shape.n_singles, scratch);
    job.expanded = LSS_NEW(scratch, double, LSS_BLOCK * term->n_basis);
    job.z = LSS_NEW(scratch, double, (LSS_BLOCK * p));
    double *r = LSS_NEW(scratch, double, (p * p));
    double *fourth = LSS_NEW(scratch, double, (partial ? p * p : 0));
    *correlations = r;
    if (scratch->failed || p == 0)
        return lss_arena_status(scratch, err);
    lss_frame_sum(frame, add_products, &job, p * p, r);
    if (!partial)
        return LSS_OK;
    job.squared = true;
    lss_frame_sum(frame, add_products, &job, p * p, fourth);
    return make_partial(p, shrinkage(p, r, fourth, frame->n), r, err);
}
