#include "core/solver/convex.h"

#include "core/solver/outer.h"
#include "core/solver/ties.h"

#include <cblas.h>

static void allocate(lss_convex *convex, lss_arena *arena)
{
    const size_t length = convex->size + 1;
    convex->edges = LSS_NEW(arena, lss_edge, convex->n_edges);
    convex->groups = LSS_NEW(arena, lss_convex_group, convex->n_groups);
    convex->incidence_start = LSS_NEW(arena, uint32_t, length + 2);
    convex->incidence = LSS_NEW(arena, uint32_t, 2 * convex->n_edges);
    convex->tied = LSS_NEW(arena, uint32_t, convex->n_edges);
    convex->open = LSS_NEW(arena, uint32_t, convex->n_edges);
    convex->near = LSS_NEW(arena, lss_near_edge, convex->n_edges);
    convex->piece = LSS_NEW(arena, uint32_t, length);
    convex->face = lss_face_create(convex->size, arena);
    convex->network = lss_network_create(convex->size, convex->n_edges, arena);
    double **const vectors[] = {&convex->beta,   &convex->pull,      &convex->base,
                                &convex->root,   &convex->force,     &convex->magnitude,
                                &convex->normal, &convex->direction, &convex->response,
                                &convex->slack,  &convex->reduced,   &convex->reduced_slack,
                                &convex->moved,  &convex->room};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = LSS_NEW(arena, double, length);
}

static void list_incidence(lss_convex *convex)
{
    uint32_t *start = convex->incidence_start;
    for (size_t e = 0; e < convex->n_edges; e++) {
        start[convex->edges[e].a + 2]++;
        start[convex->edges[e].b + 2]++;
    }
    for (size_t j = 0; j <= convex->size; j++)
        start[j + 2] += start[j + 1];
    for (uint32_t e = 0; e < convex->n_edges; e++) {
        convex->incidence[start[convex->edges[e].a + 1]++] = e;
        convex->incidence[start[convex->edges[e].b + 1]++] = e;
    }
}

static lss_status lay_groups(const lss_applied *applied, lss_convex_group *groups, lss_arena *arena,
                             lss_error *err)
{
    lss_status status = LSS_OK;
    for (size_t i = 0; i < applied->penalty->n_groups && status == LSS_OK; i++) {
        const lss_group *group = &applied->penalty->groups[i];
        groups[i] = (lss_convex_group){
            .first = applied->first + group->first,
            .count = group->count,
            .metric = group->metric,
            .factor = LSS_NEW(arena, double, group->count * group->count),
        };
        if (!groups[i].factor)
            return LSS_OUT_OF_MEMORY(err);
        status = lss_metric_factor(group, groups[i].factor, err);
    }
    return status;
}

lss_status lss_convex_create(lss_convex *convex, size_t size, size_t n_penalties,
                             const lss_applied *penalties, lss_arena *arena, lss_error *err)
{
    *convex = (lss_convex){.size = size};
    for (size_t k = 0; k < n_penalties; k++) {
        convex->n_edges += penalties[k].penalty->n_contrasts + penalties[k].penalty->n_orders;
        convex->n_groups += penalties[k].penalty->n_groups;
    }
    if (convex->n_edges > UINT32_MAX / 4)
        return LSS_OUT_OF_MEMORY(err);
    allocate(convex, arena);
    lss_status status = lss_arena_status(arena, err);
    size_t n_edges = 0, n_groups = 0;
    for (size_t k = 0; k < n_penalties && status == LSS_OK; k++) {
        const lss_penalty *penalty = penalties[k].penalty;
        lss_edges_lay(penalty, penalties[k].first, size, convex->edges + n_edges);
        status = lay_groups(&penalties[k], convex->groups + n_groups, arena, err);
        n_edges += penalty->n_contrasts + penalty->n_orders;
        n_groups += penalty->n_groups;
    }
    if (status == LSS_OK)
        list_incidence(convex);
    return status;
}

void lss_convex_move(lss_convex *convex, size_t j, double value)
{
    const double change = value - convex->beta[j];
    if (change == 0)
        return;
    cblas_daxpy((int)convex->size, -change, convex->hessian + j * convex->size, 1, convex->pull, 1);
    convex->travel += convex->root[j] * fabs(change);
    convex->beta[j] = value;
}

/* Sorts the edges into open and tied, and joins the ends of the latter. An edge at infinite cost
 * counts as tied; returns whether there is none. */
static bool tie_edges(lss_convex *convex, lss_structure *structure)
{
    bool feasible = true;
    convex->n_tied = convex->n_open = 0;
    for (uint32_t e = 0; e < convex->n_edges; e++) {
        const lss_edge *edge = &convex->edges[e];
        if (edge->up + edge->down == 0)
            continue;
        const double t = lss_edge_at(edge, convex->beta);
        if (t != 0 && (t > 0 ? edge->up : edge->down) < INFINITY) {
            convex->open[convex->n_open++] = e;
            continue;
        }
        feasible &= t == 0;
        convex->tied[convex->n_tied++] = e;
        lss_ties_join(structure, edge->a, edge->b == convex->size ? LSS_ZERO : edge->b, edge->sign);
    }
    return feasible;
}

static bool tie_groups(lss_convex *convex, lss_structure *structure)
{
    bool feasible = true;
    for (size_t i = 0; i < convex->n_groups; i++) {
        lss_convex_group *group = &convex->groups[i];
        group->norm = lss_metric_norm(group->count, group->metric, convex->beta + group->first);
        if (group->slope == 0 || (group->norm > 0 && group->slope < INFINITY))
            continue;
        for (size_t j = group->first; j < group->first + group->count; j++) {
            feasible &= convex->beta[j] == 0;
            structure->cluster[j] = LSS_ZERO;
        }
    }
    return feasible;
}

/* Gives each cluster the mean of its members, weighted by their curvature. */
static void pool(lss_convex *convex, const lss_structure *structure)
{
    double *mean = convex->reduced, *weight = convex->reduced_slack;
    for (size_t c = 0; c < structure->n_free; c++)
        mean[c] = weight[c] = 0;
    for (size_t j = 0; j < convex->size; j++) {
        const uint32_t c = structure->cluster[j];
        const double curvature = convex->root[j] * convex->root[j];
        if (c == LSS_ZERO)
            continue;
        weight[c] += curvature;
        mean[c] += (structure->sign[j] * convex->beta[j] - mean[c]) * (curvature / weight[c]);
    }
    for (size_t j = 0; j < convex->size; j++) {
        const uint32_t c = structure->cluster[j];
        lss_convex_move(convex, j, c == LSS_ZERO ? 0 : structure->sign[j] * mean[c]);
    }
}

void lss_convex_find_face(lss_convex *convex)
{
    lss_structure *structure = &convex->face.spare;
    for (size_t round = 0; round <= convex->size + 1; round++) {
        structure->n_free = 0;
        lss_ties_start(structure, 0, convex->size);
        const bool groups_feasible = tie_groups(convex, structure);
        const bool edges_feasible = tie_edges(convex, structure);
        lss_ties_number(structure, 0, convex->size);
        if (groups_feasible && edges_feasible)
            break;
        pool(convex, structure);
    }
    lss_face_adopt(&convex->face);
}
