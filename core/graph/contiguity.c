/* Neighbours from outlines. Points are snapped to a fine grid, so that rounding in the file does
 * not part two regions, and a hash table lists the regions that visit each. */
#include "core/graph/draft.h"

#include <math.h>

enum { MOST_AT_A_POINT = 360, GRID_BITS = 36 };

/* An entry of a list that is linked by position plus 1. */
typedef struct visit {
    uint32_t region;
    size_t earlier;
} visit;

static int grid_exponent(const lss_graph *graph, size_t *n_points)
{
    double largest = 0;
    for (const lss_ring *ring = graph->rings; ring < graph->rings + graph->n_rings; ring++) {
        *n_points += ring->n_points;
        for (size_t i = 0; i < 2 * ring->n_points; i++)
            largest = fmax(largest, fabs(ring->points[i]));
    }
    return largest > 0 ? GRID_BITS - ilogb(largest) : 0;
}

/* Joins a region to the point's earlier visitors, and returns how many they are; -1 if it is one.
 */
static int meet(lss_draft *draft, uint32_t region, const visit *visits, size_t latest)
{
    int count = 0;
    for (size_t v = latest; v > 0; v = visits[v - 1].earlier, count++) {
        if (visits[v - 1].region == region)
            return -1;
        lss_draft_edge(draft, region, visits[v - 1].region);
    }
    return count;
}

lss_status lss_join_neighbours(lss_draft *draft, lss_error *err)
{
    const lss_graph *graph = draft->graph;
    if (graph->n_rings == 0)
        return LSS_OK;
    size_t n_points = 0, n_visits = 0;
    const int exponent = grid_exponent(graph, &n_points);
    visit *visits = LSS_NEW(&draft->scratch, visit, n_points);
    size_t *latest = LSS_NEW(&draft->scratch, size_t, n_points);
    if (!visits || !latest)
        return LSS_OUT_OF_MEMORY(err);
    lss_dictionary places = {0};
    for (const lss_ring *ring = graph->rings; ring < graph->rings + graph->n_rings; ring++) {
        for (const double *p = ring->points; p < ring->points + 2 * ring->n_points; p += 2) {
            const long long cell[2] = {llround(ldexp(p[0], exponent)),
                                       llround(ldexp(p[1], exponent))};
            const uint32_t place =
                lss_dictionary_add(&places, &draft->scratch, (const char *)cell, sizeof cell);
            if (place == LSS_NO_CODE)
                return LSS_OUT_OF_MEMORY(err);
            const int n_met = meet(draft, ring->region, visits, latest[place]);
            if (n_met >= MOST_AT_A_POINT)
                return LSS_FAIL(err, LSS_ERROR_DATA,
                                "more than %d regions meet at (%g, %g). Do the polygons overlap?",
                                MOST_AT_A_POINT, p[0], p[1]);
            if (n_met >= 0) {
                visits[n_visits++] = (visit){ring->region, latest[place]};
                latest[place] = n_visits;
            }
        }
    }
    return lss_draft_status(draft, err);
}
