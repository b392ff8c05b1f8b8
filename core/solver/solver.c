/* Every penalty is solved by majorisation: replace each p(|t|) by slope |t| + ridge t^2 / 2 that
 * touches it at the current beta, solve that convex problem exactly, and repeat until the
 * replacement stops changing. The lasso, ridge and elastic net need one round. LQA is the choice
 * without slopes. */
#include "core/solver/solver.h"

#include "core/solver/convex.h"
#include "core/solver/outer.h"

#include <string.h>

enum { MAX_MAJORISATIONS = 2000, PLAIN_ROUNDS = 4, MAX_JUMPS = 100, MAX_REFINEMENTS = 3 };

/* The relative change in the penalty's derivatives at which majorisation has settled. */
static const double SETTLED = 1e-10;
static const double STIFF = 1e4, ROUNDING = 1e-14;

typedef enum approximation {
    LINEAR,     /* The local linear approximation. */
    QUADRATIC,  /* LQA. */
    TAKING_OFF, /* As LINEAR, but a zero is held only by the threshold of its jump. */
    LANDING     /* As LINEAR, but what has just left 0 is taken to be at the end of its jump. */
} approximation;

struct lss_solver {
    lss_arena arena;
    size_t n_penalties;
    const lss_applied *penalties;
    bool convex_penalties, jumps;
    lss_convex convex;
    const lss_quadratic_model *model;
    double c;
    double *edge_ridges, *group_ridges;
    bool has_ridges;
    double *ridged_hessian;
    double *before_jump, *iterates[2];
};

lss_status lss_solver_create(size_t size, size_t n_penalties, const lss_applied *penalties,
                             lss_solver **solver, lss_error *err)
{
    lss_solver s = {.n_penalties = n_penalties, .penalties = penalties};
    lss_status status = lss_convex_create(&s.convex, size, n_penalties, penalties, &s.arena, err);
    s.edge_ridges = LSS_NEW(&s.arena, double, s.convex.n_edges);
    s.group_ridges = LSS_NEW(&s.arena, double, s.convex.n_groups);
    s.ridged_hessian = LSS_NEW(&s.arena, double, (size * size));
    s.before_jump = LSS_NEW(&s.arena, double, size + 1);
    s.iterates[0] = LSS_NEW(&s.arena, double, size);
    s.iterates[1] = LSS_NEW(&s.arena, double, size);
    *solver = LSS_NEW(&s.arena, lss_solver, 1);
    if (status == LSS_OK)
        status = lss_arena_status(&s.arena, err);
    if (status != LSS_OK) {
        lss_arena_free(&s.arena);
        *solver = NULL;
        return status;
    }
    **solver = s;
    return LSS_OK;
}

void lss_solver_free(lss_solver *solver)
{
    if (solver)
        lss_arena_free(&solver->arena);
}

/* A contrast or a group, at the current beta. */
typedef struct item {
    double lambda, t;
    bool was_zero; /* Before the jump. */
} item;

static lss_majoriser approximate(const lss_solver *solver, const lss_applied *applied,
                                 approximation kind, item at)
{
    if (kind == QUADRATIC)
        return lss_outer_lqa(applied, at.lambda, at.t, solver->c);
    if (kind == TAKING_OFF && at.t == 0 && lss_applied_may_jump(applied))
        return (lss_majoriser){.slope = lss_outer_jump(applied, at.lambda).threshold};
    if (kind == LANDING && at.t > 0 && at.was_zero)
        at.t = fmax(at.t, lss_outer_jump(applied, at.lambda).landing);
    return lss_outer_majoriser(applied, at.lambda, at.t);
}

/* Stores a new majoriser, and returns whether it is as good as the old one. */
static bool replace(lss_solver *solver, lss_majoriser new, double lambda, double *slope,
                    double *ridge)
{
    const double scale = fmin(new.slope, *slope) + lambda;
    const bool same_slope = new.slope == *slope || fabs(new.slope - *slope) <= SETTLED *scale;
    const bool same_ridge = fabs(new.ridge - *ridge) <= SETTLED * *ridge;
    if (new.ridge != *ridge)
        solver->convex.face.factored = false;
    solver->has_ridges |= new.ridge > 0;
    *slope = new.slope;
    *ridge = new.ridge;
    return same_slope && same_ridge;
}

static bool majorise_contrasts(lss_solver *solver, const lss_applied *applied, approximation kind,
                               size_t first_edge)
{
    lss_edge *edges = solver->convex.edges + first_edge;
    const size_t n_contrasts = applied->penalty->n_contrasts;
    if (applied->penalty->outer == LSS_OUTER_LASSO && kind != QUADRATIC) {
        for (size_t i = 0; i < n_contrasts; i++)
            edges[i].up = edges[i].down = lss_contrast_lambda(applied, i);
        return true;
    }
    bool settled = true;
    for (size_t i = 0; i < n_contrasts; i++) {
        const item at = {lss_contrast_lambda(applied, i),
                         fabs(lss_edge_at(&edges[i], solver->convex.beta)),
                         lss_edge_at(&edges[i], solver->before_jump) == 0};
        settled &= replace(solver, approximate(solver, applied, kind, at), at.lambda, &edges[i].up,
                           &solver->edge_ridges[first_edge + i]);
        edges[i].down = edges[i].up;
    }
    return settled;
}

static double group_norm(const lss_convex_group *group, const double *beta)
{
    return lss_metric_norm(group->count, group->metric, beta + group->first);
}

static bool majorise_groups(lss_solver *solver, const lss_applied *applied, approximation kind,
                            size_t first_group)
{
    bool settled = true;
    for (size_t i = 0; i < applied->penalty->n_groups; i++) {
        lss_convex_group *group = &solver->convex.groups[first_group + i];
        const item at = {lss_group_lambda(applied, i), group_norm(group, solver->convex.beta),
                         kind == LANDING && group_norm(group, solver->before_jump) == 0};
        settled &= replace(solver, approximate(solver, applied, kind, at), at.lambda, &group->slope,
                           &solver->group_ridges[first_group + i]);
    }
    return settled;
}

/* Sets the costs of the convex problem, and returns whether they are as before. */
static bool majorise(lss_solver *solver, approximation kind)
{
    bool settled = true;
    size_t n_edges = 0, n_groups = 0;
    solver->has_ridges = false;
    for (size_t k = 0; k < solver->n_penalties; k++) {
        const lss_applied *applied = &solver->penalties[k];
        settled &= majorise_contrasts(solver, applied, kind, n_edges);
        settled &= majorise_groups(solver, applied, kind, n_groups);
        n_edges += applied->penalty->n_contrasts + applied->penalty->n_orders;
        n_groups += applied->penalty->n_groups;
    }
    return settled;
}

static void add_edge_ridge(lss_solver *solver, const lss_edge *edge, double ridge)
{
    lss_convex *convex = &solver->convex;
    const size_t size = convex->size, a = edge->a, b = edge->b;
    const double slope = ridge * lss_edge_at(edge, convex->beta);
    convex->pull[a] -= slope;
    convex->base[a] += fabs(slope);
    solver->ridged_hessian[a + a * size] += ridge;
    if (b == size)
        return;
    convex->pull[b] += edge->sign * slope;
    convex->base[b] += fabs(slope);
    solver->ridged_hessian[b + b * size] += ridge;
    solver->ridged_hessian[a + b * size] -= edge->sign * ridge;
    solver->ridged_hessian[b + a * size] -= edge->sign * ridge;
}

static void add_group_ridge(lss_solver *solver, const lss_convex_group *group, double ridge)
{
    lss_convex *convex = &solver->convex;
    for (size_t j = 0; j < group->count; j++)
        for (size_t i = 0; i < group->count; i++) {
            const size_t row = group->first + i, column = group->first + j;
            const double entry = ridge * group->metric[i + j * group->count];
            solver->ridged_hessian[row + column * convex->size] += entry;
            convex->pull[row] -= entry * convex->beta[column];
            convex->base[row] += fabs(entry * convex->beta[column]);
        }
}

static void add_ridges(lss_solver *solver)
{
    lss_convex *convex = &solver->convex;
    memcpy(solver->ridged_hessian, convex->hessian, convex->size * convex->size * sizeof(double));
    convex->hessian = solver->ridged_hessian;
    for (size_t e = 0; e < convex->n_edges; e++)
        if (solver->edge_ridges[e] > 0)
            add_edge_ridge(solver, &convex->edges[e], solver->edge_ridges[e]);
    for (size_t i = 0; i < convex->n_groups; i++)
        if (solver->group_ridges[i] > 0)
            add_group_ridge(solver, &convex->groups[i], solver->group_ridges[i]);
}

/* Sets the pull of the model alone at beta. */
static void find_model_pull(lss_solver *solver)
{
    lss_convex *convex = &solver->convex;
    const lss_quadratic_model *model = solver->model;
    const size_t size = convex->size;
    convex->hessian = model->hessian;
    memcpy(convex->pull, model->gradient, size * sizeof *convex->pull);
    for (size_t j = 0; j < size; j++) {
        const double value = convex->beta[j];
        convex->base[j] = fabs(model->gradient[j]);
        convex->beta[j] = model->origin[j];
        lss_convex_move(convex, j, value);
    }
}

/* A ridge that dwarfs the Hessian costs digits, which solving again from the result restores. */
static bool solve_majorised(lss_solver *solver)
{
    lss_convex *convex = &solver->convex;
    for (int round = 0;; round++) {
        find_model_pull(solver);
        if (solver->has_ridges)
            add_ridges(solver);
        bool stiff = false;
        for (size_t j = 0; j < convex->size; j++) {
            const size_t diagonal = j * (convex->size + 1);
            convex->root[j] = sqrt(convex->hessian[diagonal]);
            stiff |= convex->hessian[diagonal] > STIFF * solver->model->hessian[diagonal];
        }
        convex->travel = 0;
        const bool optimal = lss_convex_minimise(convex);
        if (!stiff || convex->travel == 0 || round == MAX_REFINEMENTS)
            return optimal;
    }
}

static double objective(lss_solver *solver)
{
    const lss_convex *convex = &solver->convex;
    const lss_quadratic_model *model = solver->model;
    find_model_pull(solver);
    double value = 0;
    for (size_t j = 0; j < convex->size; j++)
        value -= (convex->beta[j] - model->origin[j]) * (model->gradient[j] + convex->pull[j]) / 2;
    for (size_t k = 0; k < solver->n_penalties; k++)
        value += lss_applied_smoothed_value(&solver->penalties[k], convex->beta, solver->c);
    return value;
}

/* Majorisation converges linearly, and often slowly. This is the squared extrapolation (SQUAREM) of
 * Varadhan and Roland from the last three iterates, followed by one more round. It is undone unless
 * it lowers the objective. Returns the limit on the length of the next. */
static double extrapolate(lss_solver *solver, approximation kind, double limit)
{
    lss_convex *convex = &solver->convex;
    double *beta = convex->beta, *older = solver->iterates[0], *old = solver->iterates[1];
    double speed = 0, braking = 0;
    for (size_t j = 0; j < convex->size; j++) {
        const double first = (old[j] - older[j]) * convex->root[j];
        const double second = (beta[j] - old[j]) * convex->root[j] - first;
        speed += first * first;
        braking += second * second;
    }
    const double length = fmin(sqrt(speed / braking), limit);
    if (!(length > 1.5))
        return limit;
    const double before = objective(solver);
    for (size_t j = 0; j < convex->size; j++) {
        const double first = old[j] - older[j], second = beta[j] - old[j] - first;
        old[j] = beta[j];
        beta[j] = older[j] + length * (2 * first + length * second);
    }
    majorise(solver, kind);
    const bool better =
        solve_majorised(solver) && objective(solver) <= before + ROUNDING * fabs(before);
    if (!better)
        memcpy(beta, old, convex->size * sizeof *beta);
    return better ? fmax(limit, 4 * length) : fmax(length / 4, 2);
}

static bool majorise_until_settled(lss_solver *solver, approximation kind)
{
    const size_t bytes = solver->convex.size * sizeof(double);
    majorise(solver, kind);
    if (kind == LINEAR && solver->convex_penalties)
        return solve_majorised(solver);
    double limit = 4;
    for (int round = 0; round < MAX_MAJORISATIONS; round++) {
        memcpy(solver->iterates[round % 2], solver->convex.beta, bytes);
        if (!solve_majorised(solver))
            return false;
        if (majorise(solver, kind))
            return true;
        if (round % 2 == 1 && round >= PLAIN_ROUNDS) {
            limit = extrapolate(solver, kind, limit);
            majorise(solver, kind);
        }
    }
    return false;
}

/* From a local minimum, lets the zeros that pass their thresholds jump, and descends from where
 * they land. Keeps the result, and returns true, if it is a better minimum. */
static bool try_jump(lss_solver *solver)
{
    lss_convex *convex = &solver->convex;
    const size_t bytes = convex->size * sizeof *convex->beta,
                 n_free = convex->face.structure.n_free;
    const double before = objective(solver);
    memcpy(solver->before_jump, convex->beta, bytes);
    majorise(solver, TAKING_OFF);
    if (solve_majorised(solver) && convex->face.structure.n_free != n_free) {
        majorise(solver, LANDING);
        if (solve_majorised(solver) && majorise_until_settled(solver, LINEAR) &&
            objective(solver) < before - SETTLED * fabs(before))
            return true;
    }
    memcpy(convex->beta, solver->before_jump, bytes);
    return false;
}

static lss_status not_finite(lss_error *err)
{
    return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                    "the penalised step is not finite: the model may have no finite optimum");
}

static lss_status start(lss_solver *solver, const lss_quadratic_model *model, double c,
                        lss_error *err)
{
    lss_convex *convex = &solver->convex;
    for (size_t j = 0; j < convex->size; j++) {
        const double curvature = model->hessian[j * (convex->size + 1)];
        if (!(curvature > 0) || !isfinite(curvature + model->gradient[j] + model->origin[j]))
            return not_finite(err);
        convex->beta[j] = model->origin[j];
    }
    if (solver->has_ridges)
        memset(solver->edge_ridges, 0, convex->n_edges * sizeof *solver->edge_ridges);
    convex->face.factored &= model->same_hessian && !solver->has_ridges;
    solver->convex_penalties = true;
    solver->jumps = false;
    for (size_t k = 0; k < solver->n_penalties; k++) {
        solver->convex_penalties &= lss_outer_is_own_majoriser(solver->penalties[k].penalty);
        solver->jumps |= lss_applied_may_jump(&solver->penalties[k]);
    }
    solver->model = model;
    solver->c = c;
    return LSS_OK;
}

static lss_status finish(const lss_solver *solver, double *beta, lss_error *err)
{
    for (size_t j = 0; j < solver->convex.size; j++) {
        if (!isfinite(solver->convex.beta[j]))
            return not_finite(err);
        beta[j] = solver->convex.beta[j] + 0.0; /* Turns -0 into 0. */
    }
    return LSS_OK;
}

lss_status lss_solver_minimise(lss_solver *solver, const lss_quadratic_model *model, double *beta,
                               bool *optimal, lss_error *err)
{
    const lss_status status = start(solver, model, 0, err);
    *optimal = status == LSS_OK && majorise_until_settled(solver, LINEAR);
    for (int jump = 0; *optimal && solver->jumps && jump < MAX_JUMPS; jump++)
        if (!try_jump(solver))
            break;
    return status == LSS_OK ? finish(solver, beta, err) : status;
}

lss_status lss_solver_minimise_lqa(lss_solver *solver, const lss_quadratic_model *model, double c,
                                   double *beta, bool *settled, lss_error *err)
{
    const lss_status status = start(solver, model, c, err);
    *settled = status == LSS_OK && majorise_until_settled(solver, QUADRATIC);
    return status == LSS_OK ? finish(solver, beta, err) : status;
}
