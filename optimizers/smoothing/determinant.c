#include "optimizers/smoothing/determinant.h"

#include "core/numeric/dense.h"

#include <math.h>
#include <string.h>

static const double NEGLIGIBLE = 1e-11;

/* The sum of the penalties; if `mixed`, with weights that no symmetry of the term can tie. */
static void add_up(const lss_term *term, bool mixed, double *sum)
{
    const size_t p = term->n_coefficients;
    memset(sum, 0, p * p * sizeof *sum);
    for (size_t q = 0; q < term->n_quadratics; q++)
        lss_sparse_scatter(&term->quadratics[q].matrix, mixed ? log(2 + (double)q) : 1, sum, p);
}

/* Leaves in `basis` columns W that span the range of the sum T, with W'TW = I. */
static size_t whiten(size_t p, const double *values, double *basis)
{
    size_t rank = 0;
    for (size_t j = 0; j < p; j++) {
        if (values[j] <= NEGLIGIBLE * values[p - 1])
            continue;
        for (size_t i = 0; i < p; i++)
            basis[rank * p + i] = basis[j * p + i] / sqrt(values[j]);
        rank++;
    }
    return rank;
}

static lss_status diagonalise(lss_determinant *d, const lss_term *term, lss_arena *scratch,
                              lss_error *err)
{
    const size_t p = term->n_coefficients;
    double *w = LSS_NEW(scratch, double, (p * p)), *a = LSS_NEW(scratch, double, (p * p));
    double *b = LSS_NEW(scratch, double, (p * p)), *values = LSS_NEW(scratch, double, p);
    if (scratch->failed)
        return LSS_OUT_OF_MEMORY(err);
    add_up(term, false, w);
    lss_status status = lss_eigen(p, w, values, err);
    if (status != LSS_OK)
        return status;
    const size_t r = d->rank = whiten(p, values, w);
    add_up(term, true, a);
    lss_product_of(p, r, p, a, w, b);
    lss_cross_product_of(r, r, p, w, b, a);
    status = lss_eigen(r, a, values, err);
    lss_product_of(p, r, r, w, a, b);
    for (size_t i = 0; i < r; i++)
        for (size_t q = 0; q < d->n_quadratics; q++) {
            const double share = lss_sparse_quadratic(&term->quadratics[q].matrix, b + i * p);
            d->shares[i * d->n_quadratics + q] = share > NEGLIGIBLE ? share : 0;
        }
    return status;
}

lss_status lss_determinant_init(lss_determinant *d, const lss_term *term, lss_arena *arena,
                                lss_error *err)
{
    *d = (lss_determinant){term->quadratics[0].rank, term->n_quadratics, NULL};
    if (term->n_quadratics == 1)
        return LSS_OK;
    lss_arena scratch = {0};
    d->shares = LSS_NEW(arena, double, term->n_coefficients * term->n_quadratics);
    const lss_status status =
        d->shares ? diagonalise(d, term, &scratch, err) : LSS_OUT_OF_MEMORY(err);
    lss_arena_free(&scratch);
    return status;
}

double lss_determinant_log(const lss_determinant *d, const double *lambdas, size_t q, double lambda)
{
    if (!d->shares)
        return (double)d->rank * log(lambda);
    double sum = 0;
    for (size_t i = 0; i < d->rank; i++) {
        const double *shares = d->shares + i * d->n_quadratics;
        double value = 0;
        for (size_t j = 0; j < d->n_quadratics && shares[q] > 0; j++)
            value += shares[j] * (j == q ? lambda : lambdas[j]);
        sum += value > 0 ? log(value) : 0;
    }
    return sum;
}
