/* Which tied coefficients are pulled apart? Given a force on each coefficient, finds the direction
 * d in {-1, 0, 1} that maximises
 *
 *     sum of force[j] d[j] - slack[j] |d[j]|  -  sum over the tied edges of their cost at d,
 *
 * and of those the one that moves least. It is 0 exactly if subgradients of the edges can balance
 * the forces. This is a minimum cut in a graph with two nodes per coefficient, "rises" and
 * "falls", which an opposed edge joins crosswise. */
#ifndef LSS_CORE_CUT_H
#define LSS_CORE_CUT_H

#include "core/solver/applied.h"

/** t = beta[a] - sign beta[b] costs `up` per unit above 0, and `down` per unit below. An order has
 *  up = 0 and down = INFINITY. The constant 0 is the ground: one more coefficient, only ever b. */
typedef struct lss_edge {
    uint32_t a, b;
    double sign, up, down;
} lss_edge;

static inline double lss_edge_at(const lss_edge *edge, const double *x)
{
    return x[edge->a] - edge->sign * x[edge->b];
}

/** Writes an edge for each contrast, at no cost, then for each order. The term's coefficients are
 *  numbered from `first`. */
void lss_edges_lay(const lss_penalty *penalty, size_t first, size_t ground, lss_edge *edges);

typedef struct lss_cut_problem {
    const lss_edge *edges;
    size_t n_tied;
    const uint32_t *tied; /**< Indices of edges. */
    const double *force, *slack;
    /** NULL, or the clusters that the tied edges make. The forces on each free cluster must add up
     *  to 0; then one part rising is as good as the rest falling, which halves the work. */
    const lss_structure *balanced;
} lss_cut_problem;

typedef struct lss_network lss_network;

/** For `size` coefficients and the ground. A failure shows in the arena. */
lss_network *lss_network_create(size_t size, size_t n_edges, lss_arena *arena);

/** Writes d, and returns whether anything moves. Cost: that of Dinic's algorithm, typically a few
 *  passes over the tied edges. */
bool lss_network_cut(lss_network *network, const lss_cut_problem *problem, double *direction);

#endif
