/* The inverse of the system within a structure: solves, determinants and traces. */
#include "core/system/inside.h"

#include "core/numeric/dense.h"
#include "core/rowpass/kernels.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

static void find_structure(lss_system *system, bool tied, const double *placed_beta)
{
    lss_structure *structure = &system->structure;
    structure->n_free = 0;
    for (size_t i = 0, p = 0; i < system->hessian.n_dense;) {
        if (tied && p < system->n_penalties && system->penalties[p].first == i) {
            lss_applied_structure(&system->penalties[p], placed_beta, structure);
            i += system->penalties[p++].count;
        } else {
            structure->sign[i] = 1;
            structure->cluster[i] =
                lss_hessian_holds(&system->hessian, i) ? LSS_ZERO : (uint32_t)structure->n_free++;
            i++;
        }
    }
}

void lss_system_collapse(const lss_system *system, const double *matrix, double *collapsed)
{
    const lss_structure *t = &system->structure;
    const size_t n = system->hessian.n_dense, m = t->n_free;
    bool is_plain = m == n;
    for (size_t i = 0; i < n && is_plain; i++)
        is_plain = t->cluster[i] == i && t->sign[i] == 1;
    if (is_plain) {
        memcpy(collapsed, matrix, n * n * sizeof *matrix);
        return;
    }
    memset(collapsed, 0, m * m * sizeof *collapsed);
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n && t->cluster[j] != LSS_ZERO; i++)
            if (t->cluster[i] != LSS_ZERO)
                collapsed[t->cluster[j] * m + t->cluster[i]] +=
                    t->sign[i] * t->sign[j] * matrix[j * n + i];
}

void lss_system_bend(lss_system *system, lss_treatment treatment, const double *beta)
{
    const size_t n = system->hessian.n_dense;
    double *placed = system->work[0];
    memcpy(system->bent, system->reduced, n * n * sizeof *system->bent);
    if (treatment.penalties) {
        lss_system_apply(system, treatment.penalties);
        lss_hessian_gather(&system->hessian, beta, placed);
    }
    for (size_t p = 0; p < system->n_penalties && treatment.penalties; p++) {
        if (treatment.c > 0)
            lss_applied_add_lqa(&system->penalties[p], placed, treatment.c, system->bent, n);
        else
            lss_applied_add_curvature(&system->penalties[p], placed, system->bent, n);
    }
    find_structure(system, treatment.penalties && treatment.c == 0, placed);
}

bool lss_system_factor(lss_system *system, lss_treatment treatment, const double *beta)
{
    lss_system_bend(system, treatment, beta);
    lss_system_collapse(system, system->bent, system->factor);
    return lss_cholesky(system->structure.n_free, system->factor);
}

void lss_system_solve(const lss_system *system, const double *b, double *x)
{
    const lss_structure *t = &system->structure;
    const size_t n = system->hessian.n_dense;
    double *placed = system->work[0], *free_values = system->work[1];
    lss_system_condense(system, b, placed);
    memset(free_values, 0, t->n_free * sizeof *free_values);
    for (size_t i = 0; i < n; i++)
        if (t->cluster[i] != LSS_ZERO)
            free_values[t->cluster[i]] += t->sign[i] * placed[i];
    lss_cholesky_forward(t->n_free, system->factor, free_values);
    lss_cholesky_backward(t->n_free, system->factor, free_values);
    for (size_t i = 0; i < n; i++)
        placed[i] = t->cluster[i] == LSS_ZERO ? 0 : t->sign[i] * free_values[t->cluster[i]];
    lss_system_expand(system, placed);
    lss_hessian_scatter(&system->hessian, placed, x);
}

double lss_system_log_determinant(const lss_system *system)
{
    const size_t m = system->structure.n_free;
    double sum = system->ldl ? lss_ldl_log_determinant(system->ldl) : 0;
    for (size_t i = 0; i < m; i++)
        sum += 2 * log(system->factor[i * m + i]);
    return sum;
}

lss_status lss_system_invert(lss_system *system, lss_error *err)
{
    const lss_structure *t = &system->structure;
    const size_t n = system->hessian.n_dense, m = t->n_free;
    double *small = system->small_inverse;
    memcpy(small, system->factor, m * m * sizeof *small);
    if (m > 0 && LAPACKE_dpotri_work(LAPACK_COL_MAJOR, 'L', (int)m, small, (int)m) != 0)
        return LSS_FAIL(err, LSS_ERROR_NUMERIC, "the information matrix is singular");
    for (size_t j = 0; j < n; j++)
        for (size_t i = 0; i < n; i++) {
            const size_t a = t->cluster[i], b = t->cluster[j];
            system->inverse[j * n + i] =
                a == LSS_ZERO || b == LSS_ZERO
                    ? 0
                    : t->sign[i] * t->sign[j] * small[a < b ? a * m + b : b * m + a];
        }
    return system->ldl ? lss_ldl_invert(system->ldl, err) : LSS_OK;
}

void lss_system_sparse_row(const lss_system *system, size_t s, double *row)
{
    const size_t n = system->hessian.n_dense;
    for (size_t i = 0; i < n; i++)
        row[i] = -lss_dot(n, system->inverse + i * n, system->loadings + s * n);
}

double lss_system_sparse_entry(const lss_system *system, size_t s, const double *row, size_t t)
{
    const size_t n = system->hessian.n_dense;
    return lss_ldl_inverse(system->ldl, s, t) - lss_dot(n, row, system->loadings + t * n);
}

/* A term's share of tr(VH) is its free coefficients less tr(VP), P being all that was added to H.
 * A coefficient that only the ridge holds up so counts for nothing. */

static double dense_df(const lss_system *system, const lss_term *term, const double *smoothing)
{
    const size_t n = system->hessian.n_dense;
    const size_t first = system->hessian.place[term->first_coefficient];
    const size_t end = first + term->n_coefficients;
    const double *v = system->inverse;
    uint32_t lowest = LSS_ZERO, highest = 0;
    double held = 0, shrunk = 0;
    for (size_t j = first; j < end; j++) {
        const uint32_t cluster = system->structure.cluster[j];
        lowest = cluster < lowest ? cluster : lowest;
        highest = cluster != LSS_ZERO && cluster > highest ? cluster : highest;
        held += v[j * n + j] * system->ridge[j];
        for (size_t i = first; i < end; i++)
            shrunk += v[j * n + i] * (system->bent[j * n + i] - system->reduced[j * n + i]);
    }
    for (size_t q = 0; q < term->n_quadratics; q++) {
        const lss_sparse *s = &term->quadratics[q].matrix;
        for (size_t e = 0; e < s->count; e++)
            shrunk += smoothing[term->first_quadratic + q] * s->entries[e].value *
                      v[(first + s->entries[e].column) * n + first + s->entries[e].row];
    }
    const double n_free = lowest == LSS_ZERO ? 0 : highest - lowest + 1;
    return fmax(0, n_free - (fabs(held - round(held)) < 0.01 ? round(held) : held) - shrunk);
}

static double sparse_df(const lss_system *system, const lss_term *term, const double *smoothing)
{
    const size_t n = system->hessian.n_dense;
    const size_t first = system->hessian.place[term->first_coefficient] - n;
    double *row = system->work[0], taken = 0;
    for (size_t s = first; s < first + term->n_coefficients && term->n_quadratics == 0; s++) {
        lss_system_sparse_row(system, s, row);
        taken += lss_system_sparse_entry(system, s, row, s) * system->ridge[n + s];
    }
    for (size_t q = 0; q < term->n_quadratics; q++) {
        const lss_sparse *penalty = &term->quadratics[q].matrix;
        for (size_t e = 0; e < penalty->count; e++) {
            const lss_entry entry = penalty->entries[e];
            if (e == 0 || entry.row != penalty->entries[e - 1].row)
                lss_system_sparse_row(system, first + entry.row, row);
            taken += smoothing[term->first_quadratic + q] * entry.value *
                     lss_system_sparse_entry(system, first + entry.row, row, first + entry.column);
        }
    }
    return fmax(0, (double)term->n_coefficients - (term->n_quadratics ? taken : round(taken)));
}

void lss_system_df(const lss_system *system, const double *smoothing, double *term_df)
{
    const lss_hessian *h = &system->hessian;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        term_df[t] = term->n_coefficients == 0 ? 0
                     : term->is_sparse         ? sparse_df(system, term, smoothing)
                                               : dense_df(system, term, smoothing);
    }
}
