#include "core/system/profile.h"

#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"
#include "core/system/inside.h"

#include <cblas.h>
#include <string.h>

/* A part of a column-major matrix. */
typedef struct {
    const double *values;
    size_t stride;
} view;

/* out += scale A'B, where A is inner x m, and B is inner x n. */
static void add_cross(size_t m, size_t n, size_t inner, double scale, view a, view b, double *out)
{
    if (m > 0 && n > 0 && inner > 0)
        cblas_dgemm(CblasColMajor, CblasTrans, CblasNoTrans, (int)m, (int)n, (int)inner, scale,
                    a.values, (int)a.stride, b.values, (int)b.stride, 1, out, (int)m);
}

static void symmetrise(size_t n, double *a)
{
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < j; i++)
            a[j * n + i] = a[i * n + j] = (a[j * n + i] + a[i * n + j]) / 2;
}

/* With E = (I, -U), E'HE is the symmetric part of A + U'(DU - 2C). */
static bool condense_metric(const lss_system *system, double *metric)
{
    const lss_hessian *h = &system->hessian;
    const size_t n = h->n_dense;
    memcpy(metric, h->dense, n * n * sizeof *metric);
    if (h->n_sparse == 0 || n == 0)
        return true;
    lss_arena scratch = {0};
    double *rows = LSS_NEW(&scratch, double, (h->n_sparse * n));
    if (!rows)
        return false;
    for (size_t i = 0; i < h->n_sparse * n; i++)
        rows[i] = -2 * h->coupling[i];
    for (const lss_entry *d = h->sparse.entries; d < h->sparse.entries + h->sparse.count; d++) {
        lss_add_scaled(n, d->value, system->loadings + d->column * n, rows + d->row * n);
        if (d->row != d->column)
            lss_add_scaled(n, d->value, system->loadings + d->row * n, rows + d->column * n);
    }
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)n, (int)n, (int)h->n_sparse, 1,
                system->loadings, (int)n, rows, (int)n, 1, metric, (int)n);
    symmetrise(n, metric);
    lss_arena_free(&scratch);
    return true;
}

bool lss_profile_init(lss_profile *profile, lss_system *system, const double *beta,
                      const double *gradient, lss_arena *arena)
{
    const lss_structure *t = &system->structure;
    *profile = (lss_profile){t->n_free, system->factor, system->small_inverse,
                             LSS_NEW(arena, double, t->n_free), LSS_NEW(arena, double, t->n_free)};
    arena->failed |= !condense_metric(system, system->inverse);
    if (arena->failed)
        return false;
    lss_system_collapse(system, system->bent, profile->matrix);
    lss_system_collapse(system, system->inverse, profile->metric);
    double *condensed = system->work[0];
    lss_system_condense(system, gradient, condensed);
    for (size_t i = 0; i < system->hessian.n_dense; i++)
        if (t->cluster[i] != LSS_ZERO) {
            profile->beta[t->cluster[i]] = t->sign[i] * beta[system->hessian.coefficient[i]];
            profile->gradient[t->cluster[i]] += t->sign[i] * condensed[i];
        }
    return true;
}

void lss_profile_move(lss_profile *profile, const double *step)
{
    const size_t n = profile->size;
    for (size_t j = 0; j < n; j++) {
        profile->beta[j] += step[j];
        profile->gradient[j] -= lss_dot(n, profile->metric + j * n, step);
    }
}

static view view_of(const double *matrix, size_t size, lss_range rows, lss_range columns)
{
    return (view){matrix + columns.first * size + rows.first, size};
}

static double *copy_of(const double *matrix, size_t size, lss_range rows, lss_range columns,
                       lss_arena *arena)
{
    const size_t m = rows.end - rows.first, n = columns.end - columns.first;
    const double *corner = view_of(matrix, size, rows, columns).values;
    double *copy = LSS_NEW(arena, double, (m * n));
    for (size_t j = 0; j < n && copy; j++)
        memcpy(copy + j * m, corner + j * size, m * sizeof *copy);
    return copy;
}

double *lss_profile_block(const lss_profile *profile, lss_range range, lss_arena *arena)
{
    return copy_of(profile->matrix, profile->size, range, range, arena);
}

/* With the rest's block F F' and Y = F^-1 M_rk, the matrix loses Y'Y, and L = F'^-1 Y. */
static bool eliminate(size_t m, size_t n, double *block, double *loadings, double *matrix)
{
    if (m == 0 || n == 0)
        return true;
    if (!lss_cholesky(m, block))
        return false;
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasNoTrans, CblasNonUnit, (int)m, (int)n, 1,
                block, (int)m, loadings, (int)m);
    add_cross(n, n, m, -1, (view){loadings, m}, (view){loadings, m}, matrix);
    cblas_dtrsm(CblasColMajor, CblasLeft, CblasLower, CblasTrans, CblasNonUnit, (int)m, (int)n, 1,
                block, (int)m, loadings, (int)m);
    return true;
}

bool lss_profile_narrow(const lss_profile *whole, lss_range kept, lss_range rest, double *block,
                        lss_narrowed *part, lss_arena *arena)
{
    const size_t size = whole->size, n = kept.end - kept.first, m = rest.end - rest.first;
    const lss_profile own = {n, copy_of(whole->matrix, size, kept, kept, arena),
                             copy_of(whole->metric, size, kept, kept, arena),
                             LSS_COPY(arena, double, whole->beta + kept.first, n),
                             LSS_COPY(arena, double, whole->gradient + kept.first, n)};
    *part = (lss_narrowed){own, kept, rest, copy_of(whole->matrix, size, rest, kept, arena),
                           LSS_NEW(arena, double, size)};
    double *across = copy_of(whole->metric, size, rest, kept, arena);
    if (!own.metric || arena->failed || !eliminate(m, n, block, part->loadings, own.matrix))
        return false;

    /* E'HE is the symmetric part of H_kk - 2 L'(H_rk - H_rr L / 2). */
    const view loadings = {part->loadings, m};
    add_cross(m, n, m, -0.5, view_of(whole->metric, size, rest, rest), loadings, across);
    add_cross(n, n, m, -2, loadings, (view){across, m}, own.metric);
    symmetrise(n, own.metric);
    for (size_t j = 0; j < n; j++)
        own.gradient[j] -= lss_dot(m, part->loadings + j * m, whole->gradient + rest.first);
    return true;
}

void lss_profile_follow(lss_profile *whole, const lss_narrowed *part)
{
    const size_t m = part->rest.end - part->rest.first;
    double *step = part->step + part->kept.first;
    for (size_t j = 0; j < part->profile.size; j++) {
        step[j] = part->profile.beta[j] - whole->beta[part->kept.first + j];
        lss_add_scaled(m, -step[j], part->loadings + j * m, part->step + part->rest.first);
    }
    lss_profile_move(whole, part->step);
}
