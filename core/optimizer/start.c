/* Where a fit starts: which coefficients the rows can tell apart, and the constant predictors. */
#include "core/optimizer/fit.h"

#include "core/base/text.h"
#include "core/cluster/cluster.h"
#include "core/design/cluster.h"
#include "core/rowpass/kernels.h"
#include "core/rowpass/pass.h"
#include "core/system/system.h"

#include <math.h>
#include <string.h>

/* The share of a column's sum of squares that the earlier columns leave unexplained. Below the
 * first, rounding is all that is left. */
static const double ALIASED = 1e-11, ILL_CONDITIONED = 1e-8;

typedef struct {
    lss_arena arena;
    const lss_problem *problem;
    lss_design plain; /* Lasso-type terms are emptied: their penalties tell columns apart. */
    lss_system *systems;
    double *smoothing, *amplitudes, *sums, *gradient, *eta;
} start;

static void evaluate_nothing(const lss_term *term, const lss_values *values, size_t first,
                             size_t count, const lss_basis *basis)
{
    (void)term, (void)values, (void)first, (void)count, (void)basis;
}

static void empty_lasso_terms(lss_design *design)
{
    static const lss_term_kind nothing = {.name = "nothing", .evaluate = evaluate_nothing};
    for (size_t t = 0; t < design->n_terms; t++) {
        lss_term *term = &design->terms[t];
        if (lss_penalty_has_lambda(&term->penalty) || term->penalty.n_orders > 0)
            *term = (lss_term){.kind = &nothing,
                               .parameter = term->parameter,
                               .first_basis = term->first_basis,
                               .first_coefficient = term->first_coefficient};
    }
}

static lss_status accumulate(start *s, lss_error *err)
{
    const lss_problem *problem = s->problem;
    const size_t n_parameters = s->plain.n_parameters;
    lss_gram **grams = LSS_NEW(&s->arena, lss_gram *, n_parameters);
    lss_pass pass;
    lss_status status = lss_pass_init(&pass, &s->plain, problem->data,
                                      lss_monitor_threads(problem->monitor), &s->arena, err);
    for (size_t k = 0; k < n_parameters && status == LSS_OK; k++) {
        status = lss_system_init_for(&s->systems[k], &pass, (lss_range){k, k + 1},
                                     LSS_WEIGHTING_NONE, &s->arena, err);
        grams[k] = &s->systems[k].gram;
    }
    if (status == LSS_OK)
        lss_pass_sweep(&pass, &(lss_pass_request){.weights = problem->weights,
                                                  .n_grams = n_parameters,
                                                  .grams = grams});
    return status;
}

/* The name under which the user knows a coefficient, if it has one. */
static const char *name_of(const lss_term *term, size_t coefficient)
{
    for (size_t e = 0; e < term->map.count && !(term->kind->flags & LSS_TERM_SMOOTH); e++)
        for (size_t l = 0; l < term->n_labels && term->map.entries[e].column == coefficient; l++)
            if (term->labels[l].column == term->map.entries[e].row)
                return term->labels[l].name;
    return NULL;
}

static void warn_of_column(const start *s, const lss_term *term, size_t j, double share, bool empty)
{
    const char *parameter = s->plain.distribution.family.parameters[term->parameter].name;
    const char *name = s->problem->warnings ? name_of(term, j) : NULL;
    if (share < ALIASED && !name)
        lss_warn(s->problem->warnings,
                 "%s: part of %s repeats earlier terms or has no data, and was dropped", parameter,
                 term->label);
    else if (share < ALIASED)
        lss_warn(s->problem->warnings, "%s: %s was dropped, because it is %s", parameter, name,
                 empty ? "constant"
                       : "aliased: a combination of earlier columns, or too nearly so to solve for "
                         "(an ill-conditioned model)");
    else if (name)
        lss_warn(s->problem->warnings,
                 "%s: %s is nearly a combination of earlier columns. The model is ill-conditioned, "
                 "and its coefficients may have few correct digits",
                 parameter, name);
}

/* Cholesky's method in the order of the formula, passing over the columns that add nothing. */
static void mark_aliased(const start *s, const lss_system *system, bool *aliased)
{
    const lss_hessian *h = &system->hessian;
    const size_t n = h->n_dense;
    double *l = system->factor;
    for (size_t j = 0, t = h->terms.first; j < n; j++) {
        double *row = l + j * n;
        for (size_t i = 0; i < j; i++)
            row[i] = l[i * n + i] > 0
                         ? (system->reduced[j * n + i] - lss_dot(i, row, l + i * n)) / l[i * n + i]
                         : 0;
        const double whole = system->reduced[j * n + j] - system->ridge[j];
        const double left = whole - lss_dot(j, row, row);
        const double share = whole > 0 ? left / fmax(whole, h->diagonal[j]) : 0;
        aliased[h->coefficient[j]] = share < ALIASED;
        row[j] = share < ALIASED ? 0 : sqrt(left);

        const lss_term *terms = s->plain.terms;
        while (h->coefficient[j] >= terms[t].first_coefficient + terms[t].n_coefficients)
            t++;
        if (share < ILL_CONDITIONED)
            warn_of_column(s, &terms[t], h->coefficient[j] - terms[t].first_coefficient, share,
                           h->diagonal[j] == 0);
    }
}

static lss_status find_aliased(const start *s, lss_system *system, bool *aliased, lss_error *err)
{
    lss_hessian *h = &system->hessian;
    lss_hessian_assemble(h);
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &s->plain.terms[t];
        for (size_t q = 0; q < term->n_quadratics; q++)
            s->smoothing[term->first_quadratic + q] =
                term->quadratics[q].lambda == 0 ? 0 : lss_hessian_balance(h, term, q);
    }
    bool positive = false;
    const lss_status status = lss_system_reduce(system, s->smoothing, 0, &positive, err);
    if (status == LSS_OK && positive)
        mark_aliased(s, system, aliased);
    h->aliased = aliased;
    return status;
}

/* B'w(eta - offset), for the constant eta. */
static lss_status sum_targets(start *s, size_t k, lss_error *err)
{
    const lss_frame *frame = &s->problem->data->frame;
    const lss_range terms = s->plain.predictors[k].terms;
    lss_block block;
    const lss_status status = lss_block_init(&block, &s->plain, LSS_BLOCK, &s->arena, err);
    for (size_t first = 0; first < frame->n_rows && status == LSS_OK; first += LSS_BLOCK) {
        double target[LSS_BLOCK];
        lss_block_evaluate(&block, terms, frame->values, first,
                           lss_block_rows(frame->n_rows, first));
        lss_block_predictor(&block, k, s->amplitudes, target);
        for (size_t i = 0; i < block.count; i++)
            target[i] = s->problem->weights[first + i] * (s->eta[k] - target[i]);
        for (size_t t = terms.first; t < terms.end; t++)
            lss_block_add_transposed(&block, t, target, s->sums);
    }
    const lss_range basis = s->plain.predictors[k].basis;
    return status == LSS_OK ? lss_cluster_sum(frame->cluster, basis.end - basis.first,
                                              s->sums + basis.first, err)
                            : status;
}

/* Brings a predictor as near to its constant as its intercept can, or without one, its terms. */
static lss_status start_predictor(start *s, size_t k, lss_fit *fit, lss_error *err)
{
    const lss_additive *predictor = &s->plain.predictors[k];
    lss_system *system = &s->systems[k];
    bool has_offset = false, mended = false;
    for (size_t t = predictor->terms.first; t < predictor->terms.end; t++)
        has_offset |= (s->plain.terms[t].kind->flags & LSS_TERM_OFFSET) != 0;
    if (predictor->has_intercept && !has_offset) {
        fit->beta[predictor->coefficients.first] = s->eta[k];
        return LSS_OK;
    }
    lss_status status = sum_targets(s, k, err);
    lss_gradient_of(&s->plain, s->sums, s->gradient);
    if (predictor->has_intercept) {
        fit->beta[predictor->coefficients.first] =
            s->gradient[predictor->coefficients.first] / system->hessian.diagonal[0];
        return status;
    }
    if (status == LSS_OK)
        status = lss_system_prepare(system, s->smoothing, &mended, err);
    if (status == LSS_OK)
        lss_system_solve(system, s->gradient, fit->beta);
    return status;
}

lss_status lss_fit_start(lss_fit *fit, const lss_problem *problem, lss_error *err)
{
    const lss_design *design = problem->design;
    start s = {.problem = problem, .plain = *design};
    s.plain.terms = LSS_COPY(&s.arena, lss_term, design->terms, design->n_terms);
    s.systems = LSS_NEW(&s.arena, lss_system, design->n_parameters);
    s.smoothing = LSS_NEW(&s.arena, double, design->n_quadratics);
    s.amplitudes = LSS_NEW(&s.arena, double, design->n_basis);
    s.sums = LSS_NEW(&s.arena, double, design->n_basis);
    s.gradient = LSS_NEW(&s.arena, double, design->n_coefficients);
    s.eta = LSS_NEW(&s.arena, double, design->n_parameters);
    lss_status status = lss_arena_status(&s.arena, err);
    if (status == LSS_OK) {
        empty_lasso_terms(&s.plain);
        memset(fit->beta, 0, design->n_coefficients * sizeof *fit->beta);
        lss_amplitudes_of(design, fit->beta, s.amplitudes);
        status = lss_design_start(design, problem->data, problem->weights, s.eta, err);
    }
    if (status == LSS_OK)
        status = accumulate(&s, err);
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK; k++) {
        status = find_aliased(&s, &s.systems[k], fit->aliased, err);
        if (status == LSS_OK)
            status = start_predictor(&s, k, fit, err);
    }
    for (size_t k = 0; k < design->n_parameters && s.systems; k++)
        lss_system_free(&s.systems[k]);
    lss_arena_free(&s.arena);
    return status;
}
