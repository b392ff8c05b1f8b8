#include "tests/solver/problem.h"

#include "tests/support/check.h"

#include <math.h>
#include <string.h>

double draw_uniform(problem *p)
{
    p->state = p->state * 6364136223846793005U + 1442695040888963407U;
    return ((double)(p->state >> 12) + 0.5) / 0x1p52;
}

double draw_normal(problem *p)
{
    const double radius = sqrt(-2 * log(draw_uniform(p)));
    return radius * cos(2 * M_PI * draw_uniform(p));
}

size_t draw_below(problem *p, size_t limit)
{
    return (size_t)(draw_uniform(p) * (double)limit);
}

void problem_start(problem *p, uint64_t seed)
{
    memset(p, 0, sizeof *p);
    p->state = (seed + 1) * 0x9e3779b97f4a7c15U;
    p->size = N_FREE;
}

static void add_contrast(problem *p, term *t, uint32_t first, uint32_t second, lss_share share)
{
    const bool opposed = share == LSS_SHARE_REST && draw_uniform(p) < 0.4;
    t->contrasts[t->penalty.n_contrasts++] =
        (lss_contrast){first, second, exp(draw_normal(p) / 2), opposed, share};
}

/* X'X / n_rows + ridge I, for rows whose entries share a common part. */
static void draw_gram(problem *p, size_t size, size_t n_rows, double ridge, double *gram)
{
    const double common = 0.9 * draw_uniform(p);
    memset(gram, 0, size * size * sizeof *gram);
    for (size_t r = 0; r < n_rows; r++) {
        const double shared = sqrt(common) * draw_normal(p);
        double row[MAX_SIZE];
        for (size_t j = 0; j < size; j++)
            row[j] = shared + sqrt(1 - common) * draw_normal(p);
        for (size_t j = 0; j < size; j++)
            for (size_t i = 0; i < size; i++)
                gram[i + j * size] += row[i] * row[j] / (double)n_rows;
    }
    for (size_t j = 0; j < size; j++)
        gram[j * (size + 1)] += ridge;
}

static void add_groups(problem *p, term *t, size_t first, size_t end)
{
    while (first < end) {
        const size_t count = 1 + draw_below(p, end - first), index = t->penalty.n_groups++;
        draw_gram(p, count, count + 3, 0.05, t->metrics[index]);
        t->groups[index] = (lss_group){first, count, t->metrics[index], 1 + draw_uniform(p),
                                       draw_uniform(p) < 0.5 ? LSS_SHARE_ALL : LSS_SHARE_REST};
        first += count;
    }
}

static void add_items(problem *p, term *t, term_kind kind, uint32_t j)
{
    const uint32_t previous = j > 0 ? j - 1 : LSS_ZERO;
    if (kind == PLAIN || kind == CLIQUE || (kind == GROUPS && j == 0))
        add_contrast(p, t, j, LSS_ZERO, LSS_SHARE_ALL);
    if (kind == SIGNED)
        add_contrast(p, t, j, LSS_ZERO, LSS_SHARE_ALPHA);
    if (kind == CHAIN || (kind == MONOTONE && draw_uniform(p) < 0.3))
        add_contrast(p, t, j, previous, LSS_SHARE_ALL);
    for (uint32_t i = 0; i < j && (kind == CLIQUE || kind == SIGNED); i++)
        add_contrast(p, t, j, i, kind == SIGNED ? LSS_SHARE_REST : LSS_SHARE_ALL);
    if (kind == MONOTONE)
        t->orders[t->penalty.n_orders++] =
            draw_uniform(p) < 0.7 ? (lss_order){j, previous} : (lss_order){previous, j};
}

lss_applied *problem_add_term(problem *p, term_kind kind, lss_outer outer)
{
    static const double shapes[] = {
        [LSS_OUTER_SCAD] = 3.7, [LSS_OUTER_MCP] = 3, [LSS_OUTER_BRIDGE] = 0.5, [LSS_OUTER_L0] = 20};
    term *t = &p->terms[p->n_terms];
    const size_t count = 2 + draw_below(p, MAX_COUNT - 1);
    t->penalty = (lss_penalty){.contrasts = t->contrasts,
                               .groups = t->groups,
                               .orders = t->orders,
                               .outer = outer,
                               .shape = shapes[outer]};
    for (uint32_t j = 0; j < count; j++)
        add_items(p, t, kind, j);
    if (kind == GROUPS)
        add_groups(p, t, 1, count);
    lss_applied *applied = &p->applied[p->n_terms++];
    *applied = (lss_applied){.penalty = &t->penalty, .first = p->size, .count = count, .n = 1};
    applied->lambda = 0.2 * exp(draw_normal(p));
    applied->alpha = 0.1 + 0.8 * draw_uniform(p);
    p->size += count;
    return applied;
}

void problem_draw_model(problem *p, size_t n_rows, double ridge)
{
    draw_gram(p, p->size, n_rows, ridge, p->hessian);
    const bool from_zero = draw_uniform(p) < 0.5;
    double step[MAX_SIZE];
    for (size_t j = 0; j < p->size; j++) {
        p->origin[j] = from_zero ? 0 : round(2 * draw_normal(p)) / 2;
        step[j] = draw_normal(p) - p->origin[j];
    }
    for (size_t i = 0; i < p->size; i++) {
        p->gradient[i] = 0;
        for (size_t j = 0; j < p->size; j++)
            p->gradient[i] += p->hessian[i + j * p->size] * step[j];
    }
}

void problem_draw(problem *p, uint64_t seed, lss_outer outer)
{
    problem_start(p, seed);
    for (size_t k = 0; k < MAX_TERMS; k++)
        problem_add_term(p, (term_kind)draw_below(p, N_KINDS), outer);
    problem_draw_model(p, 3 * p->size, 0.01);
}

void problem_solve(problem *p)
{
    lss_solver *solver;
    lss_error err;
    bool optimal = false;
    REQUIRE_OK(lss_solver_create(p->size, p->n_terms, p->applied, &solver, &err), err);
    const lss_quadratic_model model = {p->hessian, p->gradient, p->origin, false};
    const lss_status status = lss_solver_minimise(solver, &model, p->beta, &optimal, &err);
    lss_solver_free(solver);
    REQUIRE_OK(status, err);
    CHECK(optimal);
}

double problem_objective(const problem *p, const double *beta)
{
    double value = 0;
    for (size_t j = 0; j < p->size; j++) {
        double response = 0;
        for (size_t i = 0; i < p->size; i++)
            response += p->hessian[i + j * p->size] * (beta[i] - p->origin[i]);
        value += (beta[j] - p->origin[j]) * (response / 2 - p->gradient[j]);
    }
    for (size_t k = 0; k < p->n_terms; k++)
        value += lss_applied_value(&p->applied[k], beta);
    return value;
}
