#include "terms/lasso/pairs.h"

#include "core/base/index.h"
#include "core/base/number.h"
#include "terms/lasso/outer.h"
#include "terms/levels.h"

#include <string.h>

lss_status lss_pairs_of_levels(size_t n_levels, bool only_adjacent, lss_arena *arena,
                               lss_pairs *pairs, lss_error *err)
{
    const size_t count = only_adjacent ? n_levels - 1 : n_levels * (n_levels - 1) / 2;
    const lss_status status = lss_check_pairs(count, err);
    if (status != LSS_OK)
        return status;
    *pairs = (lss_pairs){.edges = LSS_NEW(arena, lss_edge, count), .is_connected = true};
    for (uint32_t to = 1; pairs->edges && to < n_levels; to++)
        for (uint32_t from = only_adjacent ? to - 1 : 0; from < to; from++)
            pairs->edges[pairs->count++] = (lss_edge){from, to};
    return lss_arena_status(arena, err);
}

/* A graph spells numbers in one way, and a text column may spell them in another. */
static size_t find_region(const lss_index *regions, const char *level)
{
    double number = 0;
    if (!lss_number_parse(level, strlen(level), &number))
        return lss_index_find(regions, level);
    char name[LSS_NUMBER_SIZE];
    lss_number_format(number, name);
    return lss_index_find(regions, name);
}

/* Finds each region's level, or LSS_UNSEEN. */
static lss_status match_regions(const lss_variable *factor, const lss_graph *graph,
                                const char *source, lss_arena *arena, uint32_t *level,
                                lss_error *err)
{
    lss_index regions = {0};
    for (size_t r = 0; r < graph->n_regions; r++) {
        lss_index_set(&regions, arena, graph->names[r], r);
        level[r] = LSS_UNSEEN;
    }
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (uint32_t l = 0; l < factor->n_levels; l++) {
        const size_t region = find_region(&regions, factor->levels[l]);
        if (region == LSS_NO_CODE)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "level '%s' of %s is not in %s; add it there, or correct the data",
                            factor->levels[l], factor->label, source);
        level[region] = l;
    }
    return LSS_OK;
}

lss_status lss_pairs_of_neighbours(const lss_variable *factor, const lss_graph *graph,
                                   const char *source, lss_arena *arena, lss_pairs *pairs,
                                   lss_error *err)
{
    uint32_t *level = LSS_NEW(arena, uint32_t, graph->n_regions);
    uint32_t *part = LSS_NEW(arena, uint32_t, factor->n_levels);
    *pairs = (lss_pairs){.edges = LSS_NEW(arena, lss_edge, graph->n_edges), .is_connected = true};
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = match_regions(factor, graph, source, arena, level, err);
    if (status != LSS_OK)
        return status;
    for (size_t e = 0; e < graph->n_edges; e++) {
        const uint32_t a = level[graph->edges[e].from], b = level[graph->edges[e].to];
        if (a != LSS_UNSEEN && b != LSS_UNSEEN)
            pairs->edges[pairs->count++] = a < b ? (lss_edge){a, b} : (lss_edge){b, a};
    }
    lss_connected_parts(factor->n_levels, pairs->count, pairs->edges, part);
    for (size_t l = 0; l < factor->n_levels; l++)
        pairs->is_connected = pairs->is_connected && part[l] == 0;
    return lss_check_pairs(pairs->count, err);
}
