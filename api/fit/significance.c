/* Tests that a smooth term is 0.
 *
 * A term with an unpenalised part gets Wood's (2013) Wald test: the fitted values against their
 * covariance, inverted at the term's effective rank. Where all is penalised, as in a random effect,
 * 0 is an infinite lambda, on the edge of the parameter space. Such a term gets the restricted
 * likelihood ratio test, whose null law is at most an equal mixture of 0 and chi-square(1). */
#include "api/fit/curvature.h"

#include "core/numeric/dense.h"
#include "core/numeric/special.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

/* A lambda this many times its balance removes a term. */
static const double REMOVING = 1e8;

static double chi_square_tail(double df, double x)
{
    return x > 0 ? exp(lss_gamma_tails(df / 2, x / 2).upper) : 1;
}

/* A term's square of a matrix over all dense places. */
static double *copy_block(const lss_hessian *h, const lss_term *term, const double *matrix,
                          lss_arena *arena)
{
    const size_t p = term->n_coefficients, first = h->place[term->first_coefficient];
    double *block = LSS_NEW(arena, double, (p * p));
    for (size_t j = 0; j < p && block; j++)
        memcpy(block + j * p, matrix + (first + j) * h->n_dense + first, p * sizeof *block);
    return block;
}

/* tr(2F - FF) for F = I - VS, which allows for the smoothing bias. `vs` is room for VS. */
static double effective_rank(const lss_curvature *c, const lss_term *term, const double *v,
                             double *vs)
{
    const size_t p = term->n_coefficients;
    for (size_t j = 0; j < p; j++)
        for (size_t q = 0; q < term->n_quadratics; q++)
            lss_sparse_multiply(&term->quadratics[q].matrix,
                                c->smoothing[term->first_quadratic + q], v + j * p, vs + j * p);
    double rank = c->fit->term_df[term - c->problem->design->terms];
    for (size_t j = 0; j < p; j++) {
        rank += vs[j * p + j];
        for (size_t i = 0; i < p; i++)
            rank -= vs[j * p + i] * vs[i * p + j];
    }
    return fmin(fmax(rank, 1), (double)p);
}

/* `scores` are the standardised principal components of the fit, the largest last. A fractional
 * rank blends the two at its edge, whose relative sign is arbitrary. */
static void add_up_scores(const double *scores, size_t p, double rank, lss_term_result *out)
{
    const size_t whole = (size_t)rank;
    const double part = rank - (double)whole;
    const double last = scores[p - whole], next = whole < p ? scores[p - whole - 1] : 0;
    const double blend = 2 * sqrt(part * (1 - part) / 2) * last * next;
    out->statistic = lss_dot(whole, scores + p - whole, scores + p - whole) + part * next * next;
    out->test_df = rank;
    out->p_value = (chi_square_tail(rank, out->statistic + blend) +
                    chi_square_tail(rank, out->statistic - blend)) /
                   2;
}

static lss_status test_wald(const lss_curvature *c, const lss_term *term, double scale,
                            lss_term_result *out, lss_arena *arena, lss_error *err)
{
    const size_t p = term->n_coefficients;
    const lss_hessian *h = &c->system.hessian;
    double *root = copy_block(h, term, h->dense, arena);
    double *v = copy_block(h, term, c->system.inverse, arena);
    double *work = LSS_NEW(arena, double, (p * p)), *values = LSS_NEW(arena, double, p);
    double *fitted = LSS_NEW(arena, double, p), *scores = LSS_NEW(arena, double, p);
    lss_status status = arena->failed ? LSS_OUT_OF_MEMORY(err) : lss_eigen(p, root, values, err);
    if (status != LSS_OK)
        return status;
    const double rank = effective_rank(c, term, v, work);

    /* With RR' = X'WX, R'beta stands for the weighted fitted values. */
    for (size_t j = 0; j < p; j++)
        for (size_t i = 0; i < p; i++)
            root[j * p + i] *= sqrt(fabs(values[j]));
    lss_cross_product_of(p, 1, p, root, c->beta + term->first_coefficient, fitted);
    lss_product_of(p, p, p, v, root, work);
    lss_cross_product_of(p, p, p, root, work, v);
    status = lss_eigen(p, v, values, err);
    lss_cross_product_of(p, 1, p, v, fitted, scores);
    for (size_t j = 0; j < p; j++)
        scores[j] = values[j] > 1e-12 * values[p - 1] ? scores[j] / sqrt(scale * values[j]) : 0;
    add_up_scores(scores, p, rank, out);
    return status;
}

/* Raises the term's lambdas until it vanishes, on the quadratic model. This refactors the system.
 */
static lss_status test_ratio(lss_curvature *c, const lss_term *term, double scale,
                             double log_determinant, lss_term_result *out, lss_arena *arena,
                             lss_error *err)
{
    const lss_design *design = c->problem->design;
    const size_t p = design->n_coefficients, own = term->first_coefficient;
    double *smoothing = LSS_COPY(arena, double, c->smoothing, design->n_quadratics);
    double *pull = LSS_NEW(arena, double, p), *step = LSS_NEW(arena, double, p);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    double *lambdas = smoothing + term->first_quadratic, growth = 1;
    for (size_t q = 0; q < term->n_quadratics; q++)
        growth =
            fmax(growth, REMOVING * lss_hessian_balance(&c->system.hessian, term, q) / lambdas[q]);
    for (size_t q = 0; q < term->n_quadratics; q++) {
        lss_sparse_multiply(&term->quadratics[q].matrix, (growth - 1) * lambdas[q], c->beta + own,
                            pull + own);
        lambdas[q] *= growth;
    }
    bool positive = false;
    const lss_status status =
        isfinite(growth) ? lss_curvature_factor(c, smoothing, &positive, err) : LSS_OK;
    if (status != LSS_OK || !positive)
        return status;
    lss_system_solve(&c->system, pull, step);
    const double rise = lss_dot(p, pull, c->beta) - lss_dot(p, pull, step);
    out->statistic = fmax(0, rise / scale + lss_system_log_determinant(&c->system) -
                                 log_determinant - (double)term->n_coefficients * log(growth));
    out->test_df = 1;
    out->p_value = out->statistic > 1e-3 ? chi_square_tail(1, out->statistic) / 2 : 1;
    return LSS_OK;
}

static bool is_tested(const lss_term *term)
{
    return term->n_quadratics > 0 && term->n_coefficients > 0 &&
           !lss_penalty_has_lambda(&term->penalty);
}

/* A tensor's ranks overlap, so only one penalty, or one for each level, is known to cover all. */
static bool is_wholly_penalised(const lss_term *term)
{
    size_t rank = 0;
    for (size_t q = 0; q < term->n_quadratics; q++)
        rank += term->quadratics[q].rank;
    return term->is_sparse || (rank == term->n_coefficients && term->shape.n_quads <= 1);
}

lss_status lss_test_terms(lss_curvature *c, double scale, lss_result *result, lss_error *err)
{
    const lss_design *design = c->problem->design;
    const double log_determinant = lss_system_log_determinant(&c->system);
    lss_status status = LSS_OK;
    /* The Wald tests come first, while the inverse stands. */
    for (int by_ratio = 0; by_ratio < 2; by_ratio++)
        for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
            const lss_term *term = &design->terms[t];
            lss_term_result *out = &result->terms[t];
            lss_arena scratch = {0};
            if (is_tested(term) && is_wholly_penalised(term) == by_ratio)
                status = by_ratio ? test_ratio(c, term, scale, log_determinant, out, &scratch, err)
                                  : test_wald(c, term, scale, out, &scratch, err);
            lss_arena_free(&scratch);
        }
    return status;
}
