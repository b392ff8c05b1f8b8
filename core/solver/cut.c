#include "core/solver/cut.h"

#include <math.h>
#include <string.h>

typedef struct arc {
    uint32_t head, reverse;
    double room;
} arc;

/* Node 2j stands for "j rises", and node 2j + 1 for "j falls". */
struct lss_network {
    size_t size, n_nodes;
    double *excess;  /* Negative at a node that can absorb flow. */
    uint32_t *start; /* Of each node's arcs. */
    uint32_t *next;  /* The first arc that is not known to be useless in this phase. */
    uint32_t *level; /* 1 + the distance from an excess; 0 if there is no path. */
    uint32_t *queue;
    arc *arcs;
};

void lss_edges_lay(const lss_penalty *penalty, size_t first, size_t ground, lss_edge *edges)
{
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const lss_contrast *contrast = &penalty->contrasts[i];
        const size_t b = contrast->second == LSS_ZERO ? ground : first + contrast->second;
        *edges++ = (lss_edge){.a = (uint32_t)(first + contrast->first),
                              .b = (uint32_t)b,
                              .sign = contrast->opposed ? -1 : 1};
    }
    for (size_t i = 0; i < penalty->n_orders; i++) {
        const lss_order *order = &penalty->orders[i];
        const uint32_t upper = (uint32_t)(order->upper == LSS_ZERO ? ground : first + order->upper);
        const uint32_t lower = (uint32_t)(order->lower == LSS_ZERO ? ground : first + order->lower);
        if (upper == lower)
            *edges++ = (lss_edge){upper, lower, 1, 0, 0};
        else if (upper == ground)
            *edges++ = (lss_edge){lower, upper, 1, INFINITY, 0};
        else
            *edges++ = (lss_edge){upper, lower, 1, 0, INFINITY};
    }
}

lss_network *lss_network_create(size_t size, size_t n_edges, lss_arena *arena)
{
    const size_t n_nodes = 2 * size;
    const lss_network network = {
        .size = size,
        .n_nodes = n_nodes,
        .excess = LSS_NEW(arena, double, n_nodes),
        .start = LSS_NEW(arena, uint32_t, n_nodes + 1),
        .next = LSS_NEW(arena, uint32_t, n_nodes),
        .level = LSS_NEW(arena, uint32_t, n_nodes),
        .queue = LSS_NEW(arena, uint32_t, n_nodes),
        .arcs = LSS_NEW(arena, arc, 4 * n_edges),
    };
    return LSS_COPY(arena, lss_network, &network, 1);
}

/* Whether coefficient j may rise (way 0) or fall (way 1). */
static inline bool may_move(const lss_cut_problem *problem, size_t j, uint32_t way)
{
    const lss_structure *balanced = problem->balanced;
    return !balanced || balanced->cluster[j] == LSS_ZERO || (balanced->sign[j] < 0) == way;
}

/* The node of b that keeps the edge tied when a moves this way. */
static inline uint32_t partner(const lss_edge *edge, uint32_t way)
{
    return 2 * edge->b + (edge->sign < 0 ? 1 - way : way);
}

/* An edge to the ground needs no arc: its cost comes off the excess. */
static void set_excess_and_count_arcs(lss_network *network, const lss_cut_problem *problem)
{
    memset(network->next, 0, network->n_nodes * sizeof *network->next);
    for (size_t j = 0; j < network->size; j++) {
        const double force = problem->force[j], slack = problem->slack[j];
        network->excess[2 * j] = may_move(problem, j, 0) ? force - slack : 0;
        network->excess[2 * j + 1] = may_move(problem, j, 1) ? -force - slack : 0;
    }
    for (size_t i = 0; i < problem->n_tied; i++) {
        const lss_edge *edge = &problem->edges[problem->tied[i]];
        for (uint32_t way = 0; way < 2; way++) {
            if (edge->b == network->size) {
                network->excess[2 * edge->a + way] -= way == 0 ? edge->up : edge->down;
            } else if (may_move(problem, edge->a, way)) {
                network->next[2 * edge->a + way]++;
                network->next[partner(edge, way)]++;
            }
        }
    }
}

static void lay_arcs(lss_network *network, const lss_cut_problem *problem)
{
    for (size_t node = 0; node < network->n_nodes; node++) {
        network->start[node + 1] = network->start[node] + network->next[node];
        network->next[node] = network->start[node];
    }
    for (size_t i = 0; i < problem->n_tied; i++) {
        const lss_edge *edge = &problem->edges[problem->tied[i]];
        for (uint32_t way = 0; way < 2 && edge->b != network->size; way++) {
            if (!may_move(problem, edge->a, way))
                continue;
            const uint32_t tail = 2 * edge->a + way, head = partner(edge, way);
            const uint32_t out = network->next[tail]++, back = network->next[head]++;
            network->arcs[out] = (arc){head, back, way == 0 ? edge->up : edge->down};
            network->arcs[back] = (arc){tail, out, way == 0 ? edge->down : edge->up};
        }
    }
}

/* Labels what the excess can reach. Returns the number of nodes with an excess, which head the
 * queue, or 0 if none of it can be absorbed. */
static size_t label_levels(lss_network *network)
{
    uint32_t *level = network->level, *queue = network->queue;
    size_t n_queued = 0;
    for (uint32_t node = 0; node < network->n_nodes; node++) {
        level[node] = network->excess[node] > 0;
        if (level[node])
            queue[n_queued++] = node;
    }
    const size_t n_sources = n_queued;
    bool absorbs = false;
    for (size_t i = 0; i < n_queued; i++) {
        const uint32_t node = queue[i], end = network->start[node + 1];
        absorbs |= network->excess[node] < 0;
        network->next[node] = network->start[node];
        for (uint32_t k = network->start[node]; k < end; k++) {
            const arc *out = &network->arcs[k];
            if (level[out->head] == 0 && out->room > 0) {
                level[out->head] = level[node] + 1;
                queue[n_queued++] = out->head;
            }
        }
    }
    return absorbs ? n_sources : 0;
}

/* Sends flow away from a node, level by level, and returns what could not be placed. */
static double push(lss_network *network, uint32_t node, double flow)
{
    if (network->excess[node] < 0) {
        const double sum = network->excess[node] + flow;
        network->excess[node] = sum < 0 ? sum : 0;
        if (sum <= 0)
            return 0;
        flow = sum;
    }
    const uint32_t onward = network->level[node] + 1, end = network->start[node + 1];
    uint32_t k = network->next[node];
    for (; k < end; k++) {
        arc *out = &network->arcs[k];
        if (network->level[out->head] != onward || !(out->room > 0))
            continue;
        const double offered = flow < out->room ? flow : out->room;
        const double taken = offered - push(network, out->head, offered);
        out->room -= taken;
        network->arcs[out->reverse].room += taken;
        flow -= taken;
        if (flow == 0)
            break;
    }
    network->next[node] = k;
    if (flow > 0)
        network->level[node] = 0;
    return flow;
}

bool lss_network_cut(lss_network *network, const lss_cut_problem *problem, double *direction)
{
    set_excess_and_count_arcs(network, problem);
    lay_arcs(network, problem);
    /* Each phase lengthens the shortest path, so only rounding could need more of them. */
    size_t n_sources = label_levels(network);
    for (size_t phase = 0; n_sources > 0 && phase < 2 * network->n_nodes; phase++) {
        for (size_t i = 0; i < n_sources; i++) {
            const uint32_t node = network->queue[i];
            network->excess[node] = push(network, node, network->excess[node]);
        }
        n_sources = label_levels(network);
    }
    bool moves = false;
    for (size_t j = 0; j < network->size; j++) {
        direction[j] = (network->level[2 * j] > 0) - (network->level[2 * j + 1] > 0);
        moves |= direction[j] != 0;
    }
    return moves;
}
