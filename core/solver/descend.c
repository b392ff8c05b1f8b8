/* Newton's method on a face: the forces, the reduced Hessian, and when to stop. */
#include "core/solver/convex.h"

#include <math.h>
#include <string.h>

enum { MAX_FREE_STEPS = 200 };

/* The share of a force's terms that counts as no force. */
static const double STATIONARY = 1e-13;
static const double LEAST_DAMPING = 1e-14;

static bool has_curved_groups(const lss_convex *convex)
{
    for (size_t i = 0; i < convex->n_groups; i++)
        if (lss_group_is_curved(&convex->groups[i]))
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

static void find_forces(lss_convex *convex)
{
    for (;;) {
        memcpy(convex->force, convex->pull, (convex->size + 1) * sizeof *convex->force);
        memcpy(convex->magnitude, convex->base, (convex->size + 1) * sizeof *convex->magnitude);
        const lss_edge *unmerged = add_edge_forces(convex);
        if (!unmerged)
            break;
        lss_face_merge(&convex->face, unmerged->a, unmerged->b, unmerged->sign, convex->beta);
    }
    for (size_t i = 0; i < convex->n_groups; i++)
        if (lss_group_is_curved(&convex->groups[i]))
            add_group_force(convex, &convex->groups[i]);
}

/* Whether the forces on each cluster add up to 0. */
static bool is_stationary(lss_convex *convex)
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
    double *corner = face->matrix + face->structure.cluster[group->first] * (face->size + 1);
    for (size_t j = 0; j < group->count && group->count > 1; j++)
        for (size_t i = j; i < group->count; i++)
            corner[i + j * face->size] +=
                scale * (group->metric[i + j * group->count] - u[i] * u[j]);
}

/* A Hessian that rounding has made singular is damped. The steps then still lead downhill. */
static bool factor_face(lss_convex *convex)
{
    double damping = 0;
    while (!convex->face.factored && damping < 1) {
        lss_face_collapse(&convex->face, convex->hessian);
        for (size_t i = 0; i < convex->n_groups; i++)
            if (lss_group_is_curved(&convex->groups[i]))
                add_group_curvature(convex, &convex->groups[i]);
        lss_face_factor(&convex->face, damping);
        damping = fmax(100 * damping, LEAST_DAMPING);
    }
    return convex->face.factored;
}

bool lss_convex_descend(lss_convex *convex)
{
    const size_t max_steps = MAX_FREE_STEPS + 2 * convex->size;
    bool settled = false;
    for (size_t n_steps = 0;; n_steps++) {
        find_forces(convex);
        if (is_stationary(convex) || settled)
            return true;
        const bool curved = has_curved_groups(convex);
        convex->face.factored &= !curved;
        if (n_steps == max_steps || !factor_face(convex))
            return false;
        if (curved)
            settled = lss_convex_newton_step(convex);
        else
            lss_convex_glide(convex);
    }
}
