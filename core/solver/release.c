/* Leaving a face. A minimum cut tells which coefficients are pulled out of their ties. Each
 * connected piece of it slides away as far as pays, and so does each group that is pulled from 0.
 */
#include "core/solver/convex.h"

#include "core/solver/outer.h"

#include <cblas.h>
#include <string.h>

/* The share of its terms by which a force must exceed what holds it. */
static const double BREAKING = 1e-10;

/* Coefficients that move together: beta[j] = way[j] * value, and `value` rises. */
typedef struct piece {
    size_t count;
    uint32_t *members;
    double *way; /* 0 outside the piece. */
    double value;
} piece;

/* Takes the piece that contains `seed` out of the cut in `direction`. */
static piece take_piece(lss_convex *convex, uint32_t seed)
{
    double *cut = convex->direction;
    piece p = {1, convex->piece, convex->response, cut[seed] * convex->beta[seed]};
    p.members[0] = seed;
    p.way[seed] = cut[seed];
    cut[seed] = 0;
    for (size_t i = 0; i < p.count; i++) {
        const uint32_t j = p.members[i];
        for (size_t k = convex->incidence_start[j]; k < convex->incidence_start[j + 1]; k++) {
            const lss_edge *edge = &convex->edges[convex->incidence[k]];
            const uint32_t other = edge->a == j ? edge->b : edge->a;
            if (cut[other] == edge->sign * p.way[j] && edge->up + edge->down > 0 &&
                lss_edge_at(edge, convex->beta) == 0) {
                p.members[p.count++] = other;
                p.way[other] = cut[other];
                cut[other] = 0;
            }
        }
    }
    return p;
}

/* What the edges at member j cost per unit of the slide. Lowers `limit` to the value at which one
 * of them closes. */
static double resistance(const lss_convex *convex, const piece *p, uint32_t j, double *limit)
{
    double cost = 0;
    for (size_t k = convex->incidence_start[j]; k < convex->incidence_start[j + 1]; k++) {
        const lss_edge *edge = &convex->edges[convex->incidence[k]];
        const double rate = lss_edge_at(edge, p->way);
        if (rate == 0 || edge->up + edge->down == 0)
            continue;
        const double t = lss_edge_at(edge, convex->beta);
        const double slope = (t != 0 ? t : rate) > 0 ? edge->up : -edge->down;
        cost += rate > 0 ? slope : -slope;
        if (t != 0 && (t > 0) != (rate > 0)) {
            const uint32_t other = edge->a == j ? edge->b : edge->a;
            const double meets = p->way[j] * edge->sign * convex->beta[other];
            *limit = fmin(*limit, p->way[other] != 0 ? 0 : meets);
        }
    }
    return cost;
}

static bool slide(lss_convex *convex, const piece *p)
{
    double gain = 0, slack = 0, curvature = 0, limit = INFINITY;
    for (size_t i = 0; i < p->count; i++) {
        const uint32_t j = p->members[i];
        gain += p->way[j] * convex->pull[j] - resistance(convex, p, j, &limit);
        slack += convex->slack[j];
        const double *column = convex->hessian + j * convex->size;
        for (size_t k = 0; k < p->count; k++)
            curvature += p->way[j] * p->way[p->members[k]] * column[p->members[k]];
    }
    if (!(gain > slack / 2))
        return false;
    const double value = curvature > 0 ? fmin(p->value + gain / curvature, limit) : limit;
    if (value == p->value || value == INFINITY)
        return false;
    for (size_t i = 0; i < p->count; i++)
        lss_convex_move(convex, p->members[i], p->way[p->members[i]] * value);
    return true;
}

static bool release_edges(lss_convex *convex)
{
    for (size_t j = 0; j < convex->size; j++) {
        const bool has_edges = convex->incidence_start[j] < convex->incidence_start[j + 1];
        convex->slack[j] = has_edges ? lss_convex_slack(convex, j, BREAKING) : INFINITY;
    }
    const lss_cut_problem problem = {convex->edges, convex->n_tied, convex->tied,
                                     convex->force, convex->slack,  &convex->face.structure};
    if (convex->n_tied == 0 || !lss_network_cut(convex->network, &problem, convex->direction))
        return false;
    bool moved = false;
    memset(convex->response, 0, convex->size * sizeof *convex->response);
    for (uint32_t j = 0; j < convex->size; j++) {
        if (convex->direction[j] == 0)
            continue;
        const piece p = take_piece(convex, j);
        moved |= slide(convex, &p);
        for (size_t i = 0; i < p.count; i++)
            p.way[p.members[i]] = 0;
    }
    return moved;
}

/* Writes Hx for the group's block of the Hessian, and returns x'Hx. */
static double block_response(const lss_convex *convex, const lss_convex_group *group,
                             const double *x, double *response)
{
    const int count = (int)group->count;
    cblas_dgemv(CblasColMajor, CblasNoTrans, count, count, 1,
                convex->hessian + group->first * (convex->size + 1), (int)convex->size, x, 1, 0,
                response, 1);
    return cblas_ddot(count, x, 1, response, 1);
}

/* The objective, less what it would be with the group at 0. Writes the pull that it would feel. */
static double group_objective(const lss_convex *convex, const lss_convex_group *group,
                              double *pull_at_zero)
{
    const int count = (int)group->count;
    const double *b = convex->beta + group->first;
    const double curvature = block_response(convex, group, b, pull_at_zero);
    cblas_daxpy(count, 1, convex->pull + group->first, 1, pull_at_zero, 1);
    return curvature / 2 - cblas_ddot(count, pull_at_zero, 1, b, 1) +
           group->slope * lss_metric_norm(group->count, group->metric, b);
}

bool lss_convex_drop_group(lss_convex *convex, lss_convex_group *group, double allowance)
{
    if (!(-group_objective(convex, group, convex->response) <= allowance))
        return false;
    for (size_t j = 0; j < group->count; j++)
        lss_convex_move(convex, group->first + j, 0);
    return true;
}

bool lss_convex_restart_group(lss_convex *convex, lss_convex_group *group)
{
    const int count = (int)group->count;
    double *ray = convex->direction;
    const double now = group_objective(convex, group, ray);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, group->factor, count,
                ray, 1);
    const double dual_norm = cblas_dnrm2(count, ray, 1);
    cblas_dtrsv(CblasColMajor, CblasLower, CblasTrans, CblasNonUnit, count, group->factor, count,
                ray, 1);
    /* Along ray = Q^-1 pull, the objective falls at this rate. */
    const double gain = dual_norm * (dual_norm - group->slope);
    double slack = 0, length = 0;
    for (size_t j = 0; j < group->count; j++)
        slack += fabs(ray[j]) * lss_convex_slack(convex, group->first + j, BREAKING);
    if (gain > slack) {
        length = gain / block_response(convex, group, ray, convex->response);
        if (!(length > 0 && length < INFINITY && -length * gain / 2 < now))
            return false;
    } else if (group->norm == 0) {
        return false;
    }
    for (size_t j = 0; j < group->count; j++)
        lss_convex_move(convex, group->first + j, length > 0 ? length * ray[j] : 0);
    return true;
}

bool lss_convex_release(lss_convex *convex)
{
    bool moved = release_edges(convex);
    for (size_t i = 0; i < convex->n_groups; i++) {
        lss_convex_group *group = &convex->groups[i];
        if (group->count > 0 && group->norm == 0 && group->slope > 0 && group->slope < INFINITY)
            moved |= lss_convex_restart_group(convex, group);
    }
    return moved;
}
