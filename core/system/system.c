/* Forming the reduced system. */
#include "core/system/inside.h"

#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

/* Added to the diagonal, in proportion to it. It shortens steps but moves no optimum. */
static const double LEAST_DAMPING = 1e-13;

static bool is_lasso_type(const lss_term *term)
{
    return lss_penalty_has_lambda(&term->penalty) || term->penalty.n_orders > 0;
}

static lss_status create_solver(lss_system *system, lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        if (!is_lasso_type(term) || term->n_coefficients == 0)
            continue;
        system->penalty_terms[system->n_penalties] = t;
        system->penalties[system->n_penalties++] =
            (lss_applied){.penalty = &term->penalty,
                          .first = h->place[term->first_coefficient],
                          .count = term->n_coefficients};
    }
    if (system->n_penalties == 0)
        return LSS_OK;
    return lss_solver_create(h->n_dense, system->n_penalties, system->penalties, &system->solver,
                             err);
}

static size_t first_sparse_place(const lss_hessian *h, const lss_term *term)
{
    return h->place[term->first_coefficient] - h->n_dense;
}

static lss_status create_ldl(lss_system *system, lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    lss_arena scratch = {0};
    lss_sparse pattern = {0};
    for (size_t e = 0; e < h->sparse.count; e++)
        lss_sparse_add(&pattern, &scratch, h->sparse.entries[e].row, h->sparse.entries[e].column,
                       1);
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t q = 0; q < term->n_quadratics && term->is_sparse; q++) {
            const lss_sparse *s = &term->quadratics[q].matrix;
            const size_t first = first_sparse_place(h, term);
            for (size_t e = 0; e < s->count; e++)
                lss_sparse_add(&pattern, &scratch, first + s->entries[e].row,
                               first + s->entries[e].column, 1);
        }
    }
    lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK)
        status = lss_ldl_create(h->n_sparse, &pattern, &system->ldl, err);
    lss_arena_free(&scratch);
    return status;
}

/* All but the gram. */
static lss_status build(lss_system *system, lss_arena *arena, lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    const lss_design *design = system->gram.design;
    const lss_range parameters = system->gram.parameters;
    lss_status status = lss_hessian_init(&system->hessian, &system->gram, arena, err);
    if (status != LSS_OK)
        return status;

    const size_t n = h->n_dense, size = n + h->n_sparse, n_terms = h->terms.end - h->terms.first;
    system->quadratics = (lss_range){design->predictors[parameters.first].quadratics.first,
                                     design->predictors[parameters.end - 1].quadratics.end};
    system->ridge = LSS_NEW(arena, double, size);
    system->reduced = LSS_NEW(arena, double, (n * n));
    system->loadings = LSS_NEW(arena, double, (h->n_sparse * n));
    system->penalties = LSS_NEW(arena, lss_applied, n_terms);
    system->penalty_terms = LSS_NEW(arena, size_t, n_terms);
    system->structure.cluster = LSS_NEW(arena, uint32_t, n);
    system->structure.sign = LSS_NEW(arena, double, n);
    system->bent = LSS_NEW(arena, double, (n * n));
    system->factor = LSS_NEW(arena, double, (n * n));
    system->small_inverse = LSS_NEW(arena, double, (n * n));
    system->inverse = LSS_NEW(arena, double, (n * n));
    for (size_t i = 0; i < 3; i++)
        system->work[i] = LSS_NEW(arena, double, size);

    status = lss_arena_status(arena, err);
    if (status == LSS_OK)
        status = create_solver(system, err);
    return status == LSS_OK && h->n_sparse > 0 ? create_ldl(system, err) : status;
}

lss_status lss_system_init(lss_system *system, const lss_design *design, const lss_frame *frame,
                           lss_range parameters, lss_weighting weighting, int threads,
                           lss_arena *arena, lss_error *err)
{
    const lss_status status =
        lss_gram_init(&system->gram, design, frame, parameters, weighting, threads, arena, err);
    return status == LSS_OK ? build(system, arena, err) : status;
}

lss_status lss_system_init_for(lss_system *system, const lss_pass *pass, lss_range parameters,
                               lss_weighting weighting, lss_arena *arena, lss_error *err)
{
    const lss_status status =
        lss_pass_make_gram(pass, &system->gram, parameters, weighting, arena, err);
    return status == LSS_OK ? build(system, arena, err) : status;
}

void lss_system_free(lss_system *system)
{
    lss_solver_free(system->solver);
    lss_ldl_free(system->ldl);
}

/* A coefficient that no row informs takes its scale from the rest of its parameter. */
static void set_ridge(lss_system *system, double damping)
{
    const lss_hessian *h = &system->hessian;
    for (size_t k = system->gram.parameters.first; k < system->gram.parameters.end; k++) {
        const lss_range range = h->design->predictors[k].coefficients;
        double largest = 0;
        for (size_t j = range.first; j < range.end; j++)
            largest = fmax(largest, fabs(h->diagonal[h->place[j]]));
        for (size_t j = range.first; j < range.end; j++) {
            const double own = fabs(h->diagonal[h->place[j]]);
            const double scale = own > 0 ? own : largest > 0 ? largest : 1;
            system->ridge[h->place[j]] = (LEAST_DAMPING + damping) * scale;
        }
    }
}

static void add_quadratic(lss_system *system, const lss_term *term, const lss_sparse *s,
                          double lambda)
{
    const lss_hessian *h = &system->hessian;
    if (!term->is_sparse) {
        const size_t first = h->place[term->first_coefficient];
        lss_sparse_scatter(s, lambda, system->reduced + first * (h->n_dense + 1), h->n_dense);
        return;
    }
    const size_t first = first_sparse_place(h, term);
    for (size_t e = 0; e < s->count; e++)
        if (s->entries[e].row <= s->entries[e].column)
            lss_ldl_add(system->ldl, first + s->entries[e].row, first + s->entries[e].column,
                        lambda * s->entries[e].value);
}

static lss_status eliminate_sparse(lss_system *system, bool *positive, lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    const size_t n = h->n_dense;
    for (size_t e = 0; e < h->sparse.count; e++)
        lss_ldl_add(system->ldl, h->sparse.entries[e].row, h->sparse.entries[e].column,
                    h->sparse.entries[e].value);
    for (size_t s = 0; s < h->n_sparse; s++)
        lss_ldl_add(system->ldl, s, s, system->ridge[n + s]);
    const lss_status status = lss_ldl_factor(system->ldl, positive, err);
    if (status != LSS_OK || !*positive || n == 0)
        return status;

    memcpy(system->loadings, h->coupling, h->n_sparse * n * sizeof *h->coupling);
    lss_ldl_solve(system->ldl, n, system->loadings);
    cblas_dgemm(CblasColMajor, CblasNoTrans, CblasTrans, (int)n, (int)n, (int)h->n_sparse, -1,
                h->coupling, (int)n, system->loadings, (int)n, 1, system->reduced, (int)n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            system->reduced[i * n + j] = system->reduced[j * n + i];
    return LSS_OK;
}

static void detach_aliased(lss_system *system)
{
    const size_t n = system->hessian.n_dense;
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < n && lss_hessian_holds(&system->hessian, i); j++)
            system->reduced[i * n + j] = system->reduced[j * n + i] = i == j;
}

lss_status lss_system_reduce(lss_system *system, const double *smoothing, double damping,
                             bool *positive, lss_error *err)
{
    const lss_hessian *h = &system->hessian;
    const size_t n = h->n_dense;
    set_ridge(system, damping);
    memcpy(system->reduced, h->dense, n * n * sizeof *h->dense);
    for (size_t i = 0; i < n; i++)
        system->reduced[i * n + i] += system->ridge[i];
    if (system->ldl)
        lss_ldl_clear(system->ldl);
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t q = 0; q < term->n_quadratics && term->n_coefficients > 0; q++)
            add_quadratic(system, term, &term->quadratics[q].matrix,
                          smoothing[term->first_quadratic + q]);
    }
    system->fresh = *positive = true;
    const lss_status status = system->ldl ? eliminate_sparse(system, positive, err) : LSS_OK;
    detach_aliased(system);
    return status;
}

void lss_system_condense(const lss_system *system, const double *b, double *placed)
{
    const size_t n = system->hessian.n_dense;
    lss_hessian_gather(&system->hessian, b, placed);
    for (size_t s = 0; s < system->hessian.n_sparse; s++)
        lss_add_scaled(n, -placed[n + s], system->loadings + s * n, placed);
    for (size_t i = 0; i < n; i++)
        placed[i] = lss_hessian_holds(&system->hessian, i) ? 0 : placed[i];
    if (system->ldl)
        lss_ldl_solve(system->ldl, 1, placed + n);
}

void lss_system_expand(const lss_system *system, double *placed)
{
    const size_t n = system->hessian.n_dense;
    for (size_t s = 0; s < system->hessian.n_sparse; s++)
        placed[n + s] -= lss_dot(n, system->loadings + s * n, placed);
}

void lss_system_apply(lss_system *system, const lss_applied *penalties)
{
    for (size_t i = 0; i < system->n_penalties; i++) {
        const size_t first = system->penalties[i].first;
        system->penalties[i] = penalties[system->penalty_terms[i]];
        system->penalties[i].first = first;
    }
}
