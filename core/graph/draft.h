/* A graph while it is being read: each region and each edge is kept once. */
#ifndef LSS_CORE_DRAFT_H
#define LSS_CORE_DRAFT_H

#include "core/graph/graph.h"
#include "core/table/dictionary.h"
#include "core/table/source.h"

/** Start with the first two fields. A failure shows in one of the arenas. */
typedef struct lss_draft {
    lss_graph *graph;
    lss_arena *arena;
    lss_arena scratch;
    lss_dictionary regions, pairs;
} lss_draft;

/** The region of this name, or LSS_NO_CODE if there is none and `add` is false, or on failure. */
uint32_t lss_draft_region(lss_draft *draft, const char *name, bool add);

/** Does nothing for a region and itself, or for LSS_NO_CODE. */
void lss_draft_edge(lss_draft *draft, uint32_t a, uint32_t b);

lss_status lss_draft_status(const lss_draft *draft, lss_error *err);

/* The two formats. */
lss_status lss_read_edge_list(lss_source *source, lss_draft *draft, lss_error *err);
lss_status lss_read_geojson(lss_source *source, const char *key, lss_draft *draft, lss_error *err);

/** Joins the regions whose rings share a point ("queen" contiguity). Cost: O(points). */
lss_status lss_join_neighbours(lss_draft *draft, lss_error *err);

#endif
