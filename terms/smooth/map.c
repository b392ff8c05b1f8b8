#include "terms/smooth/map.h"

#include <math.h>

/* The power of ten by which a coordinate is multiplied before it is rounded. */
static double resolution(const lss_graph *map)
{
    double low[2] = {INFINITY, INFINITY}, high[2] = {-INFINITY, -INFINITY};
    for (size_t r = 0; r < map->n_rings; r++)
        for (size_t j = 0; j < 2 * map->rings[r].n_points; j++) {
            low[j % 2] = fmin(low[j % 2], map->rings[r].points[j]);
            high[j % 2] = fmax(high[j % 2], map->rings[r].points[j]);
        }
    const double scale = pow(10, 4 - floor(log10(fmax(high[0] - low[0], high[1] - low[1]))));
    return isnormal(scale) ? scale : 1;
}

/* Points that rounding makes equal to their predecessor are left out. */
static void round_ring(lss_ring *ring, double scale, lss_arena *arena)
{
    double *points = LSS_NEW(arena, double, 2 * ring->n_points);
    size_t n = 0;
    for (size_t j = 0; points && j < 2 * ring->n_points; j += 2) {
        points[n] = round(ring->points[j] * scale) / scale;
        points[n + 1] = round(ring->points[j + 1] * scale) / scale;
        if (n == 0 || points[n] != points[n - 2] || points[n + 1] != points[n - 1])
            n += 2;
    }
    ring->n_points = n / 2;
    ring->points = points;
}

void lss_map_adopt(lss_graph *map, const uint32_t *positions, lss_arena *arena)
{
    for (size_t e = 0; e < map->n_edges; e++) {
        const uint32_t a = positions[map->edges[e].from], b = positions[map->edges[e].to];
        map->edges[e] = a < b ? (lss_edge){a, b} : (lss_edge){b, a};
    }
    const double scale = resolution(map);
    for (size_t r = 0; r < map->n_rings; r++) {
        map->rings[r].region = positions[map->rings[r].region];
        round_ring(&map->rings[r], scale, arena);
    }
    map->names = NULL;
}

void lss_map_save(const lss_graph *map, lss_json_writer *out, cJSON *object)
{
    cJSON *edges = lss_json_add_array(out, object, "edges");
    for (size_t e = 0; e < map->n_edges; e++) {
        lss_json_add_number(out, edges, NULL, map->edges[e].from);
        lss_json_add_number(out, edges, NULL, map->edges[e].to);
    }
    cJSON *polygons = lss_json_add_array(out, object, "polygons");
    for (size_t r = 0; r < map->n_rings; r++) {
        const lss_ring *ring = &map->rings[r];
        cJSON *polygon = lss_json_add_object(out, polygons, NULL);
        lss_json_add_number(out, polygon, "region", ring->region);
        lss_json_add_numbers(out, polygon, "points", 2 * ring->n_points, ring->points);
    }
}

static lss_ring load_ring(lss_json_reader *in, const cJSON *polygon, size_t n_regions)
{
    lss_ring ring = {.region = (uint32_t)lss_json_count(in, polygon, "region", n_regions)};
    size_t count = 0;
    lss_json_array(in, polygon, "points", &count);
    lss_json_require(in, count % 2 == 0, "points");
    ring.n_points = count / 2;
    ring.points = lss_json_numbers(in, polygon, "points", count);
    return ring;
}

void lss_map_load(lss_graph *map, lss_json_reader *in, const cJSON *object)
{
    size_t n_ends = 0;
    const size_t *ends = lss_json_counts(in, object, "edges", map->n_regions, &n_ends);
    const cJSON *polygons = lss_json_array(in, object, "polygons", &map->n_rings);
    lss_json_require(in, n_ends % 2 == 0, "edges");
    if (in->status != LSS_OK)
        return;
    map->n_edges = n_ends / 2;
    map->edges = LSS_NEW(in->arena, lss_edge, map->n_edges);
    map->rings = LSS_NEW(in->arena, lss_ring, map->n_rings);
    in->status = lss_arena_status(in->arena, in->err);
    for (size_t e = 0; e < map->n_edges && in->status == LSS_OK; e++)
        map->edges[e] = (lss_edge){(uint32_t)ends[2 * e], (uint32_t)ends[2 * e + 1]};
    const cJSON *polygon = polygons->child;
    for (size_t r = 0; polygon && in->status == LSS_OK; polygon = polygon->next)
        map->rings[r++] = load_ring(in, polygon, map->n_regions);
}
