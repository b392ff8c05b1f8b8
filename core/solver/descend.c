/* Newton's method on a face. Without groups one step reaches the minimum, unless an edge closes
 * first; then its clusters merge, and the descent goes on from there. */
#include "core/solver/convex.h"

#include "core/solver/outer.h"

#include <cblas.h>
#include <math.h>
#include <string.h>

enum { MAX_FREE_STEPS = 200, MAX_HALVINGS = 60 };

/* The share of a force's terms that counts as no force. */
static const double STATIONARY = 1e-13;
/* After a Newton step of this relative size, the error in a group's gradient is its square. */
static const double SETTLED = 1e-8;
static const double LEAST_DAMPING = 1e-14, SUFFICIENT_DECREASE = 1e-4;

/* How far the step can go, and what stops it. */
typedef struct reach {
    double length;
    const lss_edge *edge;
    lss_convex_group *group;
} reach;

static bool is_curved(const lss_convex_group *group)
{
    return group->slope > 0 && group->norm > 0;
}

static bool has_curved_groups(const lss_convex *convex)
{
    for (size_t i = 0; i < convex->n_groups; i++)
        if (is_curved(&convex->groups[i]))
            return true;
    return false;
}

static bool joins_one_cluster(const lss_structure *structure, const lss_edge *edge)
{
    return structure->cluster[edge->a] == structure->cluster[edge->b] &&
           (structure->cluster[edge->a] == LSS_ZERO ||
            structure->sign[edge->a] == edge->sign * structure->sign[edge->b]);
}

/* Also moves the edges that have closed to the tied ones. Returns an edge that has closed, or
 * overshot into a constraint by rounding, between clusters that have yet to merge; else NULL. */
static const lss_edge *add_edge_forces(lss_convex *convex)
{
    const lss_edge *unmerged = NULL;
    size_t n_open = 0;
    for (size_t i = 0; i < convex->n_open; i++) {
        const uint32_t e = convex->open[i];
        const lss_edge *edge = &convex->edges[e];
        const double t = lss_edge_at(edge, convex->beta), cost = t > 0 ? edge->up : edge->down;
        if (t == 0 || cost == INFINITY) {
            if (joins_one_cluster(&convex->face.structure, edge)) {
                convex->tied[convex->n_tied++] = e;
                continue;
            }
            unmerged = edge;
        }
        convex->open[n_open++] = e;
        const double slope = copysign(cost, t);
        convex->force[edge->a] -= slope;
        convex->force[edge->b] += edge->sign * slope;
        convex->magnitude[edge->a] += cost;
        convex->magnitude[edge->b] += cost;
    }
    convex->n_open = n_open;
    return unmerged;
}

static void add_group_force(lss_convex *convex, const lss_convex_group *group)
{
    const double *b = convex->beta + group->first;
    for (size_t j = 0; j < group->count; j++) {
        const double *row = group->metric + j * group->count;
        double sum = 0, size = 0;
        for (size_t i = 0; i < group->count; i++) {
            sum += row[i] * b[i];
            size += fabs(row[i] * b[i]);
        }
        convex->normal[group->first + j] = sum / group->norm;
        convex->force[group->first + j] -= group->slope * sum / group->norm;
        convex->magnitude[group->first + j] += group->slope * size / group->norm;
    }
}

static void merge(lss_convex *convex, const lss_edge *edge)
{
    lss_face_merge(&convex->face, edge->a, edge->b, edge->sign, convex->beta);
}

static void find_forces(lss_convex *convex)
{
    for (;;) {
        memcpy(convex->force, convex->pull, (convex->size + 1) * sizeof *convex->force);
        memcpy(convex->magnitude, convex->base, (convex->size + 1) * sizeof *convex->magnitude);
        const lss_edge *unmerged = add_edge_forces(convex);
        if (!unmerged)
            break;
        merge(convex, unmerged);
    }
    for (size_t i = 0; i < convex->n_groups; i++)
        if (is_curved(&convex->groups[i]))
            add_group_force(convex, &convex->groups[i]);
}

/* Adds up the force on each cluster in `reduced`, and returns whether all of them vanish. */
static bool reduce_forces(lss_convex *convex)
{
    const lss_structure *structure = &convex->face.structure;
    for (size_t c = 0; c < structure->n_free; c++)
        convex->reduced[c] = convex->reduced_slack[c] = 0;
    for (size_t j = 0; j < convex->size; j++) {
        const uint32_t c = structure->cluster[j];
        if (c == LSS_ZERO)
            continue;
        convex->reduced[c] += structure->sign[j] * convex->force[j];
        convex->reduced_slack[c] += lss_convex_slack(convex, j, STATIONARY);
    }
    for (size_t c = 0; c < structure->n_free; c++)
        if (!(fabs(convex->reduced[c]) <= convex->reduced_slack[c]))
            return false;
    return true;
}

/* The Hessian of a norm is (Q - u u') / norm, for u its gradient. A group's coefficients are
 * consecutive clusters of their own. */
static void add_group_curvature(lss_convex *convex, const lss_convex_group *group)
{
    lss_face *face = &convex->face;
    const double *u = convex->normal + group->first, scale = group->slope / group->norm;
    double *corner = face->matrix + face->structure.cluster[group->first] * (face->stride + 1);
    for (size_t j = 0; j < group->count && group->count > 1; j++)
        for (size_t i = j; i < group->count; i++)
            corner[i + j * face->stride] +=
                scale * (group->metric[i + j * group->count] - u[i] * u[j]);
}

/* A Hessian that rounding has made singular is damped. The steps then still lead downhill. */
static bool factor_face(lss_convex *convex)
{
    double damping = 0;
    while (!convex->face.factored && damping < 1) {
        lss_face_collapse(&convex->face, convex->hessian);
        for (size_t i = 0; i < convex->n_groups; i++)
            if (is_curved(&convex->groups[i]))
                add_group_curvature(convex, &convex->groups[i]);
        lss_face_factor(&convex->face, damping);
        damping = fmax(100 * damping, LEAST_DAMPING);
    }
    return convex->face.factored;
}

/* Sets the direction, and the Hessian's response to it. */
static void find_direction(lss_convex *convex)
{
    const lss_structure *structure = &convex->face.structure;
    const size_t size = convex->size;
    lss_face_solve(&convex->face, convex->reduced);
    memset(convex->response, 0, size * sizeof *convex->response);
    for (size_t j = 0; j < size; j++) {
        const uint32_t c = structure->cluster[j];
        convex->direction[j] = c == LSS_ZERO ? 0 : structure->sign[j] * convex->reduced[c];
        if (convex->direction[j] != 0)
            cblas_daxpy((int)size, convex->direction[j], convex->hessian + j * size, 1,
                        convex->response, 1);
    }
}

static double radial_speed(const lss_convex *convex, const lss_convex_group *group)
{
    return cblas_ddot((int)group->count, convex->normal + group->first, 1,
                      convex->direction + group->first, 1);
}

/* A group stops the step where its norm, to first order, reaches 0. */
static reach find_reach(lss_convex *convex)
{
    reach nearest = {.length = 1};
    for (size_t i = 0; i < convex->n_open; i++) {
        const lss_edge *edge = &convex->edges[convex->open[i]];
        const double t = lss_edge_at(edge, convex->beta);
        const double closing = -copysign(1, t) * lss_edge_at(edge, convex->direction);
        if (nearest.length * closing >= fabs(t))
            nearest = (reach){.length = fabs(t) / closing, .edge = edge};
    }
    for (size_t i = 0; i < convex->n_groups; i++) {
        lss_convex_group *group = &convex->groups[i];
        if (!is_curved(group))
            continue;
        const double closing = -radial_speed(convex, group);
        if (nearest.length * closing >= group->norm)
            nearest = (reach){.length = group->norm / closing, .group = group};
    }
    return nearest;
}

static void take_step(lss_convex *convex, double length)
{
    for (size_t j = 0; j < convex->size; j++) {
        const double change = length * convex->direction[j];
        convex->beta[j] += change;
        convex->pull[j] -= length * convex->response[j];
        convex->travel += convex->root[j] * fabs(change);
    }
}

/* By how much the groups' cost exceeds its tangent after a step, free of cancellation. */
static double group_remainder(const lss_convex *convex, double length)
{
    double remainder = 0;
    for (size_t i = 0; i < convex->n_groups; i++) {
        const lss_convex_group *group = &convex->groups[i];
        if (!is_curved(group) || group->count == 1)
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
        if (is_curved(group) &&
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
 * short is followed by moves that can. Returns whether the step was the last that is needed. */
static bool step_with_groups(lss_convex *convex, reach step)
{
    const bool settled = step.length == 1 && groups_have_settled(convex);
    const double decrease = settled ? 0 : shorten_step(convex, &step);
    take_step(convex, step.length);
    if (step.edge)
        merge(convex, step.edge);
    const bool dropped = step.group && lss_convex_drop_group(convex, step.group, decrease / 2);
    for (size_t i = 0; i < convex->n_groups && !dropped && step.length < 1; i++)
        if (is_curved(&convex->groups[i]))
            lss_convex_restart_group(convex, &convex->groups[i]);
    convex->face.factored = false;
    lss_convex_find_face(convex);
    return settled && !step.edge && !step.group;
}

bool lss_convex_descend(lss_convex *convex)
{
    const size_t max_steps = MAX_FREE_STEPS + 2 * convex->size;
    bool settled = false;
    for (size_t n_steps = 0;; n_steps++) {
        find_forces(convex);
        if (reduce_forces(convex) || settled)
            return true;
        const bool curved = has_curved_groups(convex);
        convex->face.factored &= !curved;
        if (n_steps == max_steps || !factor_face(convex))
            return false;
        find_direction(convex);
        const reach step = find_reach(convex);
        if (curved) {
            settled = step_with_groups(convex, step);
            continue;
        }
        take_step(convex, step.length);
        if (step.edge)
            merge(convex, step.edge);
    }
}
