/* The least lambda that removes a term. For a group it is a dual norm of the gradient. For
 * contrasts it is the greatest ratio of force to cost over all cuts, found by Dinkelbach's method:
 * raise lambda to the ratio of the most violated cut, until there is none. */
#include "core/solver/cut.h"
#include "core/solver/outer.h"

#include <cblas.h>

enum { MAX_CUTS = 200, MAX_DOUBLINGS = 2000, BISECTIONS = 50 };

/* A penalty without a kink has nearly removed a term when it has shrunk it this many times. */
static const double SHRINKAGE = 1e3;
static const double SLACK = 1e-13;

typedef struct search {
    lss_applied applied; /* With the lambda that is being tried. */
    lss_network *network;
    size_t n_edges;
    lss_edge *edges;
    uint32_t *tied;
    double *force, *slack, *direction;
    double *dual_norms; /* Of each group's gradient. */
} search;

static lss_status find_dual_norms(search *s, lss_arena *arena, lss_error *err)
{
    const lss_penalty *penalty = s->applied.penalty;
    for (size_t i = 0; i < penalty->n_groups; i++) {
        const lss_group *group = &penalty->groups[i];
        double *factor = LSS_NEW(arena, double, group->count * group->count);
        if (!factor)
            return LSS_OUT_OF_MEMORY(err);
        const lss_status status = lss_metric_factor(group, factor, err);
        if (status != LSS_OK)
            return status;
        const int count = (int)group->count;
        double *force = s->force + group->first;
        if (count > 0)
            cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, factor, count,
                        force, 1);
        s->dual_norms[i] = cblas_dnrm2(count, force, 1);
        for (size_t j = 0; j < group->count; j++)
            force[j] = 0;
    }
    return LSS_OK;
}

/* Clears the force on coefficients that nothing can hold. It is what convergence left. */
static void drop_free_forces(search *s)
{
    for (size_t e = 0; e < s->n_edges; e++) {
        s->direction[s->edges[e].a] = s->direction[s->edges[e].b] = 1;
        s->tied[e] = (uint32_t)e;
    }
    for (size_t j = 0; j < s->applied.count; j++) {
        s->force[j] *= s->direction[j];
        s->slack[j] = SLACK * fabs(s->force[j]);
    }
    s->direction[s->applied.count] = 0;
}

static lss_status start_search(search *s, const double *gradient, lss_arena *arena, lss_error *err)
{
    const lss_penalty *penalty = s->applied.penalty;
    const size_t count = s->applied.count;
    s->n_edges = penalty->n_contrasts + penalty->n_orders;
    s->network = lss_network_create(count, s->n_edges, arena);
    s->edges = LSS_NEW(arena, lss_edge, s->n_edges);
    s->tied = LSS_NEW(arena, uint32_t, s->n_edges);
    s->force = LSS_COPY(arena, double, gradient + s->applied.first, count);
    s->slack = LSS_NEW(arena, double, count);
    s->direction = LSS_NEW(arena, double, count + 1);
    s->dual_norms = LSS_NEW(arena, double, penalty->n_groups);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    lss_edges_lay(penalty, 0, count, s->edges);
    const lss_status status = find_dual_norms(s, arena, err);
    drop_free_forces(s);
    return status;
}

static double threshold(const search *s, double lambda)
{
    return lss_outer_jump(&s->applied, lambda).threshold;
}

/* Whether the contrasts give way at this lambda; `direction` then says how. */
static bool find_cut(search *s, double lambda)
{
    s->applied.lambda = lambda;
    for (size_t e = 0; e < s->applied.penalty->n_contrasts; e++)
        s->edges[e].up = s->edges[e].down = threshold(s, lss_contrast_lambda(&s->applied, e));
    const lss_cut_problem problem = {s->edges, s->n_edges, s->tied, s->force, s->slack, NULL};
    return lss_network_cut(s->network, &problem, s->direction);
}

/* The least lambda that holds the cut in `direction`, if thresholds are proportional to lambda.
 * The force on a cut that costs nothing is again what convergence left, and is taken away. */
static double lambda_of_cut(search *s)
{
    double gain = 0, cost = 0, n_moving = 0;
    for (size_t j = 0; j < s->applied.count; j++) {
        gain += s->force[j] * s->direction[j];
        n_moving += fabs(s->direction[j]);
    }
    s->applied.lambda = 1;
    for (size_t e = 0; e < s->applied.penalty->n_contrasts; e++) {
        const lss_edge *edge = &s->edges[e];
        const double t = fabs(s->direction[edge->a] - edge->sign * s->direction[edge->b]);
        if (t > 0)
            cost += t * threshold(s, lss_contrast_lambda(&s->applied, e));
    }
    if (cost > 0)
        return gain / cost;
    for (size_t j = 0; j < s->applied.count; j++)
        s->force[j] -= s->direction[j] * gain / n_moving;
    return 0;
}

static double proportional_lambda_max(search *s)
{
    double lambda = 0;
    s->applied.lambda = 1;
    for (size_t i = 0; i < s->applied.penalty->n_groups; i++) {
        const double cost = threshold(s, lss_group_lambda(&s->applied, i));
        if (cost > 0)
            lambda = fmax(lambda, s->dual_norms[i] / cost);
    }
    for (size_t n_cuts = 0; n_cuts < MAX_CUTS && find_cut(s, lambda); n_cuts++) {
        const double needed = lambda_of_cut(s);
        if (needed > 0 && needed <= lambda)
            break;
        lambda = fmax(lambda, needed);
    }
    return lambda;
}

static bool removes(search *s, double lambda)
{
    if (find_cut(s, lambda) && lambda_of_cut(s) > 0)
        return false;
    s->applied.lambda = lambda;
    for (size_t i = 0; i < s->applied.penalty->n_groups; i++) {
        const double cost = threshold(s, lss_group_lambda(&s->applied, i));
        if (cost > 0 && cost < s->dual_norms[i])
            return false;
    }
    return true;
}

static double bisected_lambda_max(search *s, double high)
{
    for (int i = 0; i < MAX_DOUBLINGS && !removes(s, high); i++)
        high *= 2;
    for (int i = 0; i < MAX_DOUBLINGS && high > 0 && removes(s, high / 2); i++)
        high /= 2;
    double low = high / 2;
    for (int i = 0; i < BISECTIONS; i++) {
        const double middle = (low + high) / 2;
        *(removes(s, middle) ? &high : &low) = middle;
    }
    return high;
}

/* The lambda whose slope at a shrunken t is the lasso's. The unpenalised t is about lambda w / h,
 * for w a typical weight. */
static double nearly_removing_lambda(search *s, double lasso_lambda)
{
    const lss_penalty *penalty = s->applied.penalty;
    double sum = 0, n_weights = 0;
    s->applied.lambda = 1;
    for (size_t i = 0; i < penalty->n_contrasts + penalty->n_groups; i++) {
        const double weight = i < penalty->n_contrasts
                                  ? lss_contrast_lambda(&s->applied, i)
                                  : lss_group_lambda(&s->applied, i - penalty->n_contrasts);
        if (weight > 0 && weight < INFINITY) {
            sum += log(weight);
            n_weights++;
        }
    }
    const double weight = exp(sum / n_weights);
    const double t = lasso_lambda * weight / (SHRINKAGE * lss_applied_information(&s->applied));
    return lasso_lambda / (t * lss_outer_majoriser(&s->applied, 1, t).ridge);
}

static double find_lambda_max(search *s)
{
    const lss_penalty *penalty = s->applied.penalty;
    lss_penalty lasso = *penalty;
    lasso.outer = LSS_OUTER_LASSO;
    s->applied.penalty = &lasso;
    const double lambda = proportional_lambda_max(s);
    s->applied.penalty = penalty;
    if (!(lambda > 0))
        return 0;
    if (lss_outer_jumps(penalty))
        return bisected_lambda_max(s, lambda);
    const double slope = threshold(s, 1);
    return slope > 0 ? lambda / slope : nearly_removing_lambda(s, lambda);
}

lss_status lss_applied_lambda_max(const lss_applied *applied, const double *gradient,
                                  double *lambda, lss_error *err)
{
    lss_arena arena = {0};
    search s = {.applied = *applied};
    const lss_status status = start_search(&s, gradient, &arena, err);
    *lambda = status == LSS_OK ? find_lambda_max(&s) : 0;
    lss_arena_free(&arena);
    return status;
}
