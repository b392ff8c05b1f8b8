/* Neighbourhoods of regions, from an edge list or from GeoJSON polygons. */
#ifndef LSS_CORE_GRAPH_H
#define LSS_CORE_GRAPH_H

#include "core/base/arena.h"

#include <stdint.h>

typedef struct lss_edge {
    uint32_t from, to; /**< from < to. */
} lss_edge;

/** One closed outline or hole of a region. */
typedef struct lss_ring {
    uint32_t region;
    size_t n_points;
    const double *points; /**< x, y, x, y, ... */
} lss_ring;

typedef struct lss_graph {
    size_t n_regions;
    const char **names; /**< Numbers are spelt as lss_number_format spells them. */
    size_t n_edges;
    lss_edge *edges; /**< Each pair once. */
    size_t n_rings;  /**< 0 for an edge list. */
    lss_ring *rings;
} lss_graph;

/** Reads a graph into `arena`. In GeoJSON a region is named by the property `key`; if there is
 *  none of that name, by the feature's id or the one property that can name it. Regions
 *  whose outlines share a point are neighbours. */
lss_status lss_graph_read(const char *path, const char *key, lss_arena *arena, lss_graph *graph,
                          lss_error *err);

#endif
