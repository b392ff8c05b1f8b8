#include "optimizers/outside/mixed.h"

#include "core/base/limits.h"
#include "core/design/response.h"
#include "core/rowpass/kernels.h"

#include <math.h>
#include <string.h>

/* The numbers in all design matrices. Each takes about 20 bytes of text. */
static const double MOST_CELLS = 2e7;

static bool is_identity(const lss_sparse *matrix, size_t size)
{
    bool identity = matrix->count == size;
    for (size_t e = 0; e < matrix->count; e++)
        identity &= matrix->entries[e].row == e && matrix->entries[e].column == e &&
                    matrix->entries[e].value == 1;
    return identity;
}

/* Independent effects of levels, which need no matrix. */
static bool is_indexed(const lss_term *term)
{
    return term->shape.n_singles == 1 && term->shape.n_dense + term->shape.n_quads == 0 &&
           term->n_quadratics == 1 && term->quadratics->lambda != 0 &&
           is_identity(&term->map, term->n_basis) &&
           is_identity(&term->quadratics->matrix, term->n_basis);
}

/* What a penalty has beyond the plain lasso on columns, or NULL. */
static const char *obstacle_in(const lss_penalty *penalty)
{
    for (size_t c = 0; c < penalty->n_contrasts; c++)
        if (penalty->contrasts[c].second != LSS_ZERO || penalty->contrasts[c].weight != 1 ||
            penalty->contrasts[c].share != LSS_SHARE_ALL)
            return penalty->n_groups > 0 ? "a group lasso" : "a fused lasso";
    return penalty->n_orders > 0                    ? "an order constraint"
           : penalty->n_groups > 0                  ? "a group lasso"
           : penalty->outer != LSS_OUTER_LASSO      ? "a penalty other than the lasso"
           : penalty->adaptive != LSS_ADAPTIVE_NONE ? "an adaptive lasso"
                                                    : NULL;
}

lss_status lss_mixed_check(const lss_problem *problem, lss_error *err)
{
    const lss_design *design = problem->design;
    lss_outside_law law;
    const lss_status status = lss_outside_law_find(&law, &design->distribution, err);
    if (status != LSS_OK)
        return status;
    if (problem->data->response.upper)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "a response in Surv() cannot be written for JAGS or Stan; use "
                        "the sampler mcmc");
    double cells = 0;
    for (const lss_term *term = design->terms; term < design->terms + design->n_terms; term++) {
        const char *obstacle = obstacle_in(&term->penalty);
        cells += (double)problem->data->frame.n_rows *
                 (is_indexed(term) ? 2 : (double)term->n_coefficients);
        if (!is_indexed(term) && term->n_coefficients > LSS_MAX_BASIS_SIZE)
            obstacle = "a matrix of so many columns";
        if (obstacle)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: %s cannot be written for JAGS or Stan; use the sampler mcmc",
                            term->label, obstacle);
    }
    if (cells > MOST_CELLS)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the design matrices have %.0f numbers, and at most %.0f are written for "
                        "JAGS or Stan; use the sampler mcmc",
                        cells, MOST_CELLS);
    return LSS_OK;
}

/* Adds a term's effect with these amplitudes to a vector over all rows. */
static void add_effect(const lss_mixed *m, size_t t, const double *amplitudes, double *column)
{
    for (size_t b = 0; b < m->bases.n_blocks; b++)
        lss_block_add_effect(&m->bases.blocks[b], t, amplitudes, column + b * LSS_BLOCK);
}

/* X = BZ. `amplitudes` is room for those of the design. */
static void fill_columns(const lss_mixed *m, size_t t, lss_effect *effect, double *amplitudes)
{
    const lss_term *term = effect->term;
    double *own = amplitudes + term->first_basis;
    for (size_t j = 0; j < effect->count; j++) {
        memset(own, 0, term->n_basis * sizeof *own);
        for (size_t e = 0; e < term->map.count; e++)
            if (term->map.entries[e].column == j &&
                !m->prior.mode->aliased[term->first_coefficient + j])
                own[term->map.entries[e].row] += term->map.entries[e].value;
        add_effect(m, t, amplitudes, effect->columns + j * m->problem->data->frame.n_rows);
    }
}

static void fill_levels(const lss_mixed *m, size_t t, lss_effect *effect)
{
    for (size_t i = 0; i < m->problem->data->frame.n_rows; i++) {
        size_t column = 0;
        lss_block_row(&m->bases.blocks[i / LSS_BLOCK], t, i % LSS_BLOCK, &column,
                      &effect->columns[i]);
        effect->levels[i] = (double)(column - effect->term->first_basis + 1);
    }
}

static lss_range taus_of(const lss_mixed *m, size_t t)
{
    const lss_prior *prior = &m->prior;
    const size_t knob = prior->knobs.of_term[t];
    lss_range taus = {0, 0};
    for (size_t h = 0; h < prior->n_sampled; h++) {
        const lss_hyperparameter *which = &prior->sampled[h];
        if (which->term == t ||
            (knob != LSS_NO_KNOB && which->place == prior->design->n_quadratics + knob))
            taus = (lss_range){taus.end ? taus.first : h, h + 1};
    }
    return taus;
}

/* For an effect whose b is the term's coefficients. An aliased one has a column of zeros, and a
 * prior that keeps it harmless. */
static void set_prior(const lss_mixed *m, size_t t, lss_effect *effect)
{
    const lss_term *term = effect->term;
    const lss_fit *mode = m->prior.mode;
    const size_t first = term->first_coefficient, n_rows = m->problem->data->frame.n_rows;
    const bool sampled = effect->taus.end > 0, is_lasso = lss_penalty_has_lambda(&term->penalty);
    const double lambda = is_lasso         ? mode->penalties[t].lambda
                          : effect->levels ? mode->smoothing[term->first_quadratic]
                                           : 0;
    effect->prior = is_lasso ? LSS_EFFECT_LASSO : sampled ? LSS_EFFECT_RANDOM : LSS_EFFECT_FIXED;
    for (size_t j = 0; j < effect->count; j++) {
        double flat = lss_flat_precision(m->prior.terms[t].unit);
        if (!effect->levels) {
            const double *x = effect->columns + j * n_rows;
            const double square = lss_dot(n_rows, x, x) / (double)n_rows;
            flat = square > 0 ? flat * square : 1;
        }
        const double given = is_lasso ? lambda * lambda : lambda + m->prior.precision[first + j];
        effect->precision[j] = given > 0 ? fmin(given, 1e100) : flat;
        effect->centre[j] = effect->levels ? 0 : m->prior.centre[first + j];
    }
}

static lss_status add_term(lss_mixed *m, size_t t, double *amplitudes, lss_error *err)
{
    const lss_term *term = &m->problem->design->terms[t];
    const size_t n_rows = m->problem->data->frame.n_rows, p = term->n_coefficients;
    lss_effect effect = {.term = term, .count = p, .taus = taus_of(m, t)};
    effect.columns = LSS_NEW(&m->arena, double, (n_rows * (is_indexed(term) ? 1 : p)));
    effect.levels = is_indexed(term) ? LSS_NEW(&m->arena, double, n_rows) : NULL;
    effect.start = m->prior.mode->beta + term->first_coefficient;
    effect.centre = LSS_NEW(&m->arena, double, p);
    effect.precision = LSS_NEW(&m->arena, double, p);
    if (m->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    if (effect.levels)
        fill_levels(m, t, &effect);
    else
        fill_columns(m, t, &effect, amplitudes);

    lss_effect parts[2] = {effect, {0}};
    lss_status status = LSS_OK;
    if (term->n_quadratics > 0 && !effect.levels)
        status = lss_mixed_decompose(m, &effect, &parts[0], &parts[1], err);
    else
        set_prior(m, t, &parts[0]);
    for (size_t i = 0; i < 2 && status == LSS_OK; i++)
        if (parts[i].count > 0)
            m->effects[m->n_effects++] = parts[i];
    return status;
}

static lss_status add_terms(lss_mixed *m, lss_error *err)
{
    const lss_design *design = m->problem->design;
    double *amplitudes = LSS_NEW(&m->arena, double, design->n_basis);
    m->effects = LSS_NEW(&m->arena, lss_effect, 2 * design->n_terms);
    lss_status status = lss_arena_status(&m->arena, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        double **offset = &m->offsets[design->terms[t].parameter];
        if (design->terms[t].n_coefficients > 0)
            status = add_term(m, t, amplitudes, err);
        if (!(design->terms[t].kind->flags & LSS_TERM_OFFSET))
            continue;
        if (!*offset)
            *offset = LSS_NEW(&m->arena, double, m->problem->data->frame.n_rows);
        if (!*offset)
            return LSS_OUT_OF_MEMORY(err);
        amplitudes[design->terms[t].first_basis] = 1;
        add_effect(m, t, amplitudes, *offset);
    }
    return status;
}

/* A criterion may have chosen a lambda far out in the prior's tail, where a chain would linger. */
static void set_taus(lss_mixed *m)
{
    const lss_prior *prior = &m->prior;
    for (size_t h = 0; h < prior->n_sampled; h++) {
        const lss_hyperparameter *which = &prior->sampled[h];
        const double unit = prior->terms[which->term].unit;
        const double at_mode = lss_mixed_is_squared(m, h)
                                   ? pow(prior->mode->penalties[which->term].lambda, 2)
                                   : prior->mode->smoothing[which->place];
        m->rates[h] = prior->scale * unit * unit;
        m->tau_start[h] = fmin(at_mode > 0 ? at_mode : 1 / (unit * unit), 1 / m->rates[h]);
    }
}

lss_status lss_mixed_init(lss_mixed *m, const lss_problem *problem, const lss_fit *mode,
                          lss_error *err)
{
    double information[LSS_LAW_PARAMETERS * LSS_LAW_PARAMETERS] = {0};
    m->problem = problem;
    for (size_t i = 0; i < problem->data->frame.n_rows; i++)
        m->weighted |= problem->weights[i] != 1;
    lss_status status = lss_mixed_check(problem, err);
    if (status == LSS_OK)
        status = lss_outside_law_find(&m->law, &problem->design->distribution, err);
    if (status == LSS_OK)
        status = lss_bases_init(&m->bases, problem, &m->arena, err);
    if (status == LSS_OK)
        status = lss_state_init(&m->mode, &m->bases, mode->beta, &m->arena, err);
    if (status != LSS_OK)
        return status;
    lss_state_information(&m->mode, information);
    status = lss_prior_init(&m->prior, &m->bases, mode, information, &m->arena, err);
    m->trials = problem->data->response.trials;
    if (!m->trials && (problem->design->distribution.family.flags & LSS_TRIALS))
        m->trials = lss_ones(problem->data->frame.n_rows, &m->arena);
    m->rates = LSS_NEW(&m->arena, double, m->prior.n_sampled);
    m->tau_start = LSS_NEW(&m->arena, double, m->prior.n_sampled);
    if (status == LSS_OK)
        status = add_terms(m, err);
    if (status == LSS_OK && m->n_effects == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "the model has no coefficient to sample");
    if (status == LSS_OK)
        set_taus(m);
    return status;
}

void lss_mixed_coefficients(const lss_mixed *m, const double *b, double *beta)
{
    const size_t n_coefficients = m->problem->design->n_coefficients;
    memset(beta, 0, n_coefficients * sizeof *beta);
    for (const lss_effect *effect = m->effects; effect < m->effects + m->n_effects; effect++) {
        const size_t p = effect->term->n_coefficients;
        double *own = beta + effect->term->first_coefficient;
        for (size_t j = 0; j < effect->count; j++, b++)
            if (effect->map)
                lss_add_scaled(p, *b, effect->map + j * p, own);
            else
                own[j] = *b;
    }
    for (size_t j = 0; j < n_coefficients; j++)
        beta[j] = m->prior.mode->aliased[j] ? 0 : beta[j];
}
