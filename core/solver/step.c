/* Steps on a face. Each stops where an edge closes, and merges its clusters. */
#include "core/solver/convex.h"

#include "core/solver/outer.h"

#include <cblas.h>
#include <string.h>

enum { MAX_HALVINGS = 60 };

/* After a Newton step of this relative size, the error in a group's gradient is its square. */
static const double SETTLED = 1e-8;
static const double SUFFICIENT_DECREASE = 1e-4;

/* How far a step can go, and what stops it. */
typedef struct reach {
    double length;
    const lss_edge *edge;
    lss_convex_group *group;
} reach;

static void find_direction(lss_convex *convex)
{
    const lss_structure *structure = &convex->face.structure;
    memset(convex->reduced, 0, structure->n_free * sizeof *convex->reduced);
    for (size_t j = 0; j < convex->size; j++)
        if (structure->cluster[j] != LSS_ZERO)
            convex->reduced[structure->cluster[j]] += structure->sign[j] * convex->force[j];
    lss_face_solve(&convex->face, convex->reduced);
    for (size_t j = 0; j < convex->size; j++) {
        const uint32_t c = structure->cluster[j];
        convex->direction[j] = c == LSS_ZERO ? 0 : structure->sign[j] * convex->reduced[c];
    }
}

static void find_response(lss_convex *convex, const double *step)
{
    const size_t size = convex->size;
    memset(convex->response, 0, size * sizeof *convex->response);
    for (size_t j = 0; j < size; j++)
        if (step[j] != 0)
            cblas_daxpy((int)size, step[j], convex->hessian + j * size, 1, convex->response, 1);
}

/* Gives each coefficient room for somewhat more than its step, and lists the edges that could close
 * within it. Of all the pairs of a large factor, those are few. */
static void find_near_edges(lss_convex *convex)
{
    double mean = 0;
    for (size_t j = 0; j < convex->size; j++) {
        mean += convex->root[j] * fabs(convex->direction[j]) / (double)convex->size;
        convex->moved[j] = 0;
    }
    for (size_t j = 0; j < convex->size; j++)
        convex->room[j] = 1.5 * fabs(convex->direction[j]) + mean / convex->root[j];
    size_t n_near = 0;
    for (size_t i = 0; i < convex->n_open; i++) {
        const lss_edge *edge = &convex->edges[convex->open[i]];
        const double t = lss_edge_at(edge, convex->beta);
        convex->near[n_near] = (lss_near_edge){convex->open[i], t > 0 ? 1 : -1};
        n_near += fabs(t) <= convex->room[edge->a] + convex->room[edge->b];
    }
    convex->n_near = n_near;
}

static reach find_reach(const lss_convex *convex)
{
    reach nearest = {.length = 1};
    for (size_t j = 0; j < convex->size; j++) {
        const double speed = fabs(convex->direction[j]);
        const double left = convex->room[j] - copysign(1, convex->direction[j]) * convex->moved[j];
        if (speed > 0 && nearest.length * speed > left)
            nearest.length = fmax(left, 0) / speed;
    }
    for (size_t i = 0; i < convex->n_near; i++) {
        const lss_edge *edge = &convex->edges[convex->near[i].edge];
        const double gap = convex->near[i].side * lss_edge_at(edge, convex->beta);
        const double closing = -convex->near[i].side * lss_edge_at(edge, convex->direction);
        if (nearest.length * closing >= gap && closing > 0)
            nearest = (reach){.length = fmax(gap, 0) / closing, .edge = edge};
    }
    return nearest;
}

/* Leaves the pull to the caller. */
static void take_step(lss_convex *convex, reach step)
{
    for (size_t j = 0; j < convex->size; j++) {
        const double change = step.length * convex->direction[j];
        convex->beta[j] += change;
        convex->moved[j] += change;
        convex->travel += convex->root[j] * fabs(change);
    }
    if (step.edge)
        lss_face_merge(&convex->face, step.edge->a, step.edge->b, step.edge->sign, convex->beta);
}

/* A step of length s leaves 1 - s of each cluster's force, so the forces need not be found anew. */
void lss_convex_glide(lss_convex *convex)
{
    find_direction(convex);
    find_near_edges(convex);
    for (;;) {
        const reach step = find_reach(convex);
        take_step(convex, step);
        if (!step.edge)
            break;
        cblas_dscal((int)convex->size, 1 - step.length, convex->force, 1);
        find_direction(convex);
    }
    find_response(convex, convex->moved);
    cblas_daxpy((int)convex->size, -1, convex->response, 1, convex->pull, 1);
}

static double radial_speed(const lss_convex *convex, const lss_convex_group *group)
{
    return cblas_ddot((int)group->count, convex->normal + group->first, 1,
                      convex->direction + group->first, 1);
}

/* A group stops the step where its norm, to first order, reaches 0. */
static void stop_at_groups(lss_convex *convex, reach *step)
{
    for (size_t i = 0; i < convex->n_groups; i++) {
        lss_convex_group *group = &convex->groups[i];
        if (!lss_group_is_curved(group))
            continue;
        const double closing = -radial_speed(convex, group);
        if (step->length * closing >= group->norm)
            *step = (reach){.length = group->norm / closing, .group = group};
    }
}

/* By how much the groups' cost exceeds its tangent after a step, free of cancellation. */
static double group_remainder(const lss_convex *convex, double length)
{
    double remainder = 0;
    for (size_t i = 0; i < convex->n_groups; i++) {
        const lss_convex_group *group = &convex->groups[i];
        if (!lss_group_is_curved(group) || group->count == 1)
            continue;
        const double along = length * radial_speed(convex, group);
        const double whole =
            length * lss_metric_norm(group->count, group->metric, convex->direction + group->first);
        const double across = whole * whole - along * along, radius = group->norm + along;
        if (across > 0)
            remainder += group->slope * across / (sqrt(radius * radius + across) + fabs(radius));
    }
    return remainder;
}

static bool groups_have_settled(const lss_convex *convex)
{
    for (size_t i = 0; i < convex->n_groups; i++) {
        const lss_convex_group *group = &convex->groups[i];
        const double *step = convex->direction + group->first;
        if (lss_group_is_curved(group) &&
            !(lss_metric_norm(group->count, group->metric, step) <= SETTLED * group->norm))
            return false;
    }
    return true;
}

/* Halves the step until the objective falls, and returns by how much. */
static double shorten_step(const lss_convex *convex, reach *step)
{
    const int size = (int)convex->size;
    const double rate = cblas_ddot(size, convex->force, 1, convex->direction, 1);
    const double curvature = cblas_ddot(size, convex->response, 1, convex->direction, 1);
    for (int i = 0; i < MAX_HALVINGS; i++) {
        const double length = step->length;
        const double decrease =
            length * (rate - length * curvature / 2) - group_remainder(convex, length);
        if (decrease >= SUFFICIENT_DECREASE * length * rate)
            return decrease;
        *step = (reach){.length = length / 2};
    }
    return 0;
}

/* Newton's method cannot turn a group that is close to 0, nor land on 0, so a step that was cut
 * short is followed by moves that can. */
bool lss_convex_newton_step(lss_convex *convex)
{
    find_direction(convex);
    find_near_edges(convex);
    reach step = find_reach(convex);
    stop_at_groups(convex, &step);
    find_response(convex, convex->direction);
    const bool settled = step.length == 1 && groups_have_settled(convex);
    const double decrease = settled ? 0 : shorten_step(convex, &step);
    take_step(convex, step);
    cblas_daxpy((int)convex->size, -step.length, convex->response, 1, convex->pull, 1);
    const bool dropped = step.group && lss_convex_drop_group(convex, step.group, decrease / 2);
    for (size_t i = 0; i < convex->n_groups && !dropped && step.length < 1; i++)
        if (lss_group_is_curved(&convex->groups[i]))
            lss_convex_restart_group(convex, &convex->groups[i]);
    convex->face.factored = false;
    lss_convex_find_face(convex);
    return settled && !step.edge && !step.group;
}
