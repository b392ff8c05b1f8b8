/* The pairs of a factor's levels that may be fused. */
#ifndef LSS_TERMS_PAIRS_H
#define LSS_TERMS_PAIRS_H

#include "core/frame/frame.h"
#include "core/graph/graph.h"

typedef struct lss_pairs {
    size_t count;
    lss_edge *edges;
    bool is_connected; /**< Whether they lead from every level to every other. */
} lss_pairs;

/** All pairs, or only those of adjacent levels. */
lss_status lss_pairs_of_levels(size_t n_levels, bool only_adjacent, lss_arena *arena,
                               lss_pairs *pairs, lss_error *err);

/** The graph's edges between levels. A region that is no level is passed over, and a level that
 *  is no region is an error that names `source`. */
lss_status lss_pairs_of_neighbours(const lss_variable *factor, const lss_graph *graph,
                                   const char *source, lss_arena *arena, lss_pairs *pairs,
                                   lss_error *err);

#endif
