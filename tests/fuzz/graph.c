/* Any bytes are refused with a message, or give a graph whose edges and rings are of its regions.
 */
#include "core/graph/graph.h"

#include "tests/fuzz/input.h"

#include <math.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    lss_arena arena = {0};
    lss_graph graph;
    lss_error err = {0};
    if (lss_graph_read(input_file(data, size), "region", &arena, &graph, &err) == LSS_OK) {
        require(graph.n_regions > 0 && graph.names[graph.n_regions - 1]);
        for (size_t e = 0; e < graph.n_edges; e++)
            require(graph.edges[e].from < graph.edges[e].to && graph.edges[e].to < graph.n_regions);
        for (size_t r = 0; r < graph.n_rings; r++) {
            const lss_ring *ring = &graph.rings[r];
            require(ring->region < graph.n_regions &&
                    isfinite(ring->points[2 * ring->n_points - 1]));
        }
    } else {
        require(*err.message);
    }
    lss_arena_free(&arena);
    return 0;
}
