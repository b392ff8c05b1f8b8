/* The map of a Markov random field in a model file: its edges, and its outlines for plots. Regions
 * are counted as the levels of the term's factor. */
#ifndef LSS_TERMS_MAP_H
#define LSS_TERMS_MAP_H

#include "core/base/json.h"
#include "core/graph/graph.h"

/** Renumbers region r as positions[r], and rounds the outlines to a step of 1e-5 to 1e-4 times the
 *  map's extent. A failure shows in the arena. */
void lss_map_adopt(lss_graph *map, const uint32_t *positions, lss_arena *arena);

/** Writes "edges" and "polygons". */
void lss_map_save(const lss_graph *map, lss_json_writer *out, cJSON *object);

/** Reads them into a map whose n_regions is set. */
void lss_map_load(lss_graph *map, lss_json_reader *in, const cJSON *object);

#endif
