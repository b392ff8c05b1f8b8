#include "core/optimizer/fit.h"

#include "core/rowpass/kernels.h"
#include "core/solver/solver.h"

#include <math.h>
#include <string.h>

lss_status lss_fit_init(lss_fit *fit, const lss_problem *problem, lss_arena *arena, lss_error *err)
{
    const lss_design *design = problem->design;
    *fit = (lss_fit){.loglik = -INFINITY};
    fit->beta = LSS_NEW(arena, double, design->n_coefficients);
    fit->aliased = LSS_NEW(arena, bool, design->n_coefficients);
    fit->gradient = LSS_NEW(arena, double, design->n_coefficients);
    fit->smoothing = LSS_NEW(arena, double, design->n_quadratics);
    fit->penalties = LSS_NEW(arena, lss_applied, design->n_terms);
    fit->term_df = LSS_NEW(arena, double, design->n_terms);
    for (size_t t = 0; t < design->n_terms && !arena->failed; t++) {
        const lss_term *term = &design->terms[t];
        const lss_penalty *penalty = &term->penalty;
        fit->penalties[t] = (lss_applied){.penalty = penalty,
                                          .first = term->first_coefficient,
                                          .count = term->n_coefficients,
                                          .lambda = isnan(penalty->lambda) ? 0 : penalty->lambda,
                                          .alpha = penalty->n_alphas ? penalty->alphas[0] : 1,
                                          .n = problem->n};
        for (size_t q = 0; q < term->n_quadratics; q++)
            fit->smoothing[term->first_quadratic + q] = term->quadratics[q].lambda;
    }
    return lss_arena_status(arena, err);
}

void lss_fit_copy(lss_fit *to, const lss_fit *from, const lss_design *design)
{
    memcpy(to->beta, from->beta, design->n_coefficients * sizeof *to->beta);
    memcpy(to->aliased, from->aliased, design->n_coefficients * sizeof *to->aliased);
    memcpy(to->gradient, from->gradient, design->n_coefficients * sizeof *to->gradient);
    memcpy(to->smoothing, from->smoothing, design->n_quadratics * sizeof *to->smoothing);
    memcpy(to->penalties, from->penalties, design->n_terms * sizeof *to->penalties);
    memcpy(to->term_df, from->term_df, design->n_terms * sizeof *to->term_df);
    to->loglik = from->loglik;
    to->pearson = from->pearson;
    to->df = from->df;
    to->converged = from->converged;
    to->iterations = from->iterations;
}

static bool needs_trace(const lss_term *term, const lss_problem *problem)
{
    const lss_penalty *penalty = &term->penalty;
    return term->n_quadratics > 0 || term->is_sparse ||
           (lss_penalty_has_lambda(penalty) &&
            (problem->df_by_trace || penalty->n_groups > 0 || penalty->outer == LSS_OUTER_RIDGE ||
             penalty->outer == LSS_OUTER_ENET));
}

/* Z leaves out the coefficient of a constant column, which is idle even where no penalty holds it
 * at 0. `used` has room for the term's coefficients, all false. */
static size_t count_idle(const lss_term *term, const uint32_t *cluster, bool *used)
{
    if (term->map.count >= term->n_coefficients)
        return 0;
    size_t count = 0;
    for (size_t e = 0; e < term->map.count; e++)
        used[term->map.entries[e].column] = true;
    for (size_t j = 0; j < term->n_coefficients; j++)
        count += !used[j] && cluster[j] != LSS_ZERO;
    return count;
}

lss_status lss_fit_count_df(lss_fit *fit, const lss_problem *problem, bool *complete,
                            lss_error *err)
{
    const lss_design *design = problem->design;
    lss_arena scratch = {0};
    lss_structure structure = {0, LSS_NEW(&scratch, uint32_t, design->n_coefficients), NULL};
    structure.sign = LSS_NEW(&scratch, double, design->n_coefficients);
    bool *used = LSS_NEW(&scratch, bool, design->n_coefficients);
    const lss_status status = lss_arena_status(&scratch, err);
    *complete = true;
    fit->df = 0;
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        structure.n_free = 0;
        lss_applied_structure(&fit->penalties[t], fit->beta, &structure);
        for (size_t j = 0; j < term->n_coefficients; j++)
            structure.n_free -= fit->aliased[term->first_coefficient + j];
        if (lss_penalty_has_lambda(&term->penalty))
            structure.n_free -= count_idle(term, structure.cluster + term->first_coefficient,
                                           used + term->first_coefficient);
        fit->term_df[t] = (double)structure.n_free;
        fit->df += fit->term_df[t];
        *complete &= !needs_trace(term, problem);
    }
    lss_arena_free(&scratch);
    return status;
}

void lss_fit_allow_jumps(lss_fit *fit, const lss_design *design, bool allowed)
{
    for (size_t t = 0; t < design->n_terms; t++)
        fit->penalties[t].no_jumps = !allowed;
}

bool lss_fit_may_jump(const lss_fit *fit, const lss_design *design)
{
    bool may = false;
    for (size_t t = 0; t < design->n_terms; t++)
        may |= lss_applied_may_jump(&fit->penalties[t]);
    return may;
}

double lss_fit_lasso_penalty(const lss_fit *fit, const lss_problem *problem, lss_range terms,
                             const double *beta)
{
    double sum = 0;
    for (size_t t = terms.first; t < terms.end; t++)
        sum += problem->exact
                   ? lss_applied_value(&fit->penalties[t], beta)
                   : lss_applied_smoothed_value(&fit->penalties[t], beta, problem->lqa_c);
    return sum;
}

void lss_fit_multiply_smoothing(const lss_fit *fit, const lss_design *design, lss_range terms,
                                double scale, const double *x, double *y)
{
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &design->terms[t];
        for (size_t q = 0; q < term->n_quadratics; q++)
            lss_sparse_multiply(&term->quadratics[q].matrix,
                                scale * fit->smoothing[term->first_quadratic + q],
                                x + term->first_coefficient, y + term->first_coefficient);
    }
}

void lss_amplitudes_of(const lss_design *design, const double *beta, double *amplitudes)
{
    memset(amplitudes, 0, design->n_basis * sizeof *amplitudes);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (term->kind->flags & LSS_TERM_OFFSET)
            amplitudes[term->first_basis] = 1;
        lss_sparse_multiply(&term->map, 1, beta + term->first_coefficient,
                            amplitudes + term->first_basis);
    }
}

void lss_amplitudes_centre(const lss_design *design, double *amplitudes)
{
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (!term->centre)
            continue;
        const double level = lss_dot(term->n_basis, term->centre, amplitudes + term->first_basis);
        for (size_t j = 0; j < term->n_basis; j++)
            amplitudes[term->first_basis + j] -= level;
        amplitudes[design->predictors[term->parameter].basis.first] += level;
    }
}

void lss_gradient_of(const lss_design *design, const double *score, double *gradient)
{
    memset(gradient, 0, design->n_coefficients * sizeof *gradient);
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        lss_sparse_multiply_transposed(&term->map, 1, score + term->first_basis,
                                       gradient + term->first_coefficient);
    }
}
