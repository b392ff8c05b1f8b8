#include "optimizers/smoothing/spectrum.h"

#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

lss_status lss_root_init(lss_root *root, const lss_term *term, size_t quadratic, lss_arena *arena,
                         lss_error *err)
{
    const size_t p = term->n_coefficients, rank = term->quadratics[quadratic].rank;
    lss_arena scratch = {0};
    double *l = LSS_NEW(&scratch, double, (p * p)), *work = LSS_NEW(&scratch, double, 2 * p);
    lapack_int *pivots = LSS_NEW(&scratch, lapack_int, p), found = 0;
    *root = (lss_root){0, LSS_NEW(arena, double, (p * rank))};
    const bool failed = scratch.failed || arena->failed;
    if (!failed && p > 0) {
        lss_sparse_scatter(&term->quadratics[quadratic].matrix, 1, l, p);
        /* Its result only says that S is singular, as it usually is. */
        (void)LAPACKE_dpstrf_work(LAPACK_COL_MAJOR, 'L', (lapack_int)p, l, (lapack_int)p, pivots,
                                  &found, -1, work);
        root->rank = (size_t)found < rank ? (size_t)found : rank;
        for (size_t j = 0; j < root->rank; j++)
            for (size_t i = j; i < p; i++)
                root->columns[j * p + (size_t)pivots[i] - 1] = l[j * p + i];
    }
    lss_arena_free(&scratch);
    return failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

/* Fills R'VR, R'VHVR, R'beta and R'V gradient. */
static void project(const lss_profile *profile, const double *factor, const lss_root *root,
                    lss_spectrum *raw, double *rvr)
{
    const size_t p = profile->size, r = root->rank;
    double *vr = LSS_COPY(&raw->arena, double, root->columns, (p * r));
    double *hvr = LSS_NEW(&raw->arena, double, (p * r));
    if (raw->arena.failed || p * r == 0)
        return;
    /* It can fail only on an argument. */
    (void)LAPACKE_dpotrs_work(LAPACK_COL_MAJOR, 'L', (lapack_int)p, (lapack_int)r, factor,
                              (lapack_int)p, vr, (lapack_int)p);
    lss_product_of(p, r, p, profile->metric, vr, hvr);
    lss_cross_product_of(r, r, p, root->columns, vr, rvr);
    lss_cross_product_of(r, r, p, vr, hvr, raw->curvature);
    lss_cross_product_of(r, 1, p, root->columns, profile->beta, raw->coordinates);
    lss_cross_product_of(r, 1, p, vr, profile->gradient, raw->slopes);
}

lss_status lss_spectrum_init(lss_spectrum *spectrum, const lss_profile *profile,
                             const double *factor, const lss_root *root, lss_error *err)
{
    const size_t r = root->rank;
    *spectrum = (lss_spectrum){.rank = r};
    lss_arena *arena = &spectrum->arena;
    spectrum->values = LSS_NEW(arena, double, r);
    spectrum->coordinates = LSS_NEW(arena, double, r);
    spectrum->slopes = LSS_NEW(arena, double, r);
    spectrum->step = LSS_NEW(arena, double, r);
    spectrum->curvature = LSS_NEW(arena, double, (r * r));
    double *u = LSS_NEW(arena, double, (r * r)), *half = LSS_NEW(arena, double, (r * r));
    if (!arena->failed)
        project(profile, factor, root, spectrum, u);
    const lss_status status =
        arena->failed ? LSS_OUT_OF_MEMORY(err) : lss_eigen(r, u, spectrum->values, err);
    if (status != LSS_OK)
        return status;

    lss_product_of(r, r, r, spectrum->curvature, u, half);
    lss_cross_product_of(r, r, r, u, half, spectrum->curvature);
    double *const vectors[] = {spectrum->coordinates, spectrum->slopes};
    for (size_t v = 0; v < 2; v++) {
        lss_cross_product_of(r, 1, r, u, vectors[v], half);
        memcpy(vectors[v], half, r * sizeof *half);
    }
    return LSS_OK;
}

lss_change lss_spectrum_change(const lss_spectrum *s, double d)
{
    const size_t r = s->rank;
    lss_change change = {0};
    for (size_t i = 0; i < r; i++) {
        const double growth = fmax(1 + d * fmax(s->values[i], 0), 1e-14);
        s->step[i] = d / growth * s->coordinates[i];
        change.df -= d / growth * s->curvature[i * r + i];
        change.objective += s->step[i] * s->coordinates[i];
        change.log_determinant += log(growth);
    }
    for (size_t i = 0; i < r; i++)
        change.deviance +=
            s->step[i] * (2 * s->slopes[i] + lss_dot(r, s->curvature + i * r, s->step));
    return change;
}
