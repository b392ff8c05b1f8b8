#include "terms/lasso/pairs.h"

#include "core/frame/levels.h"
#include "terms/lasso/outer.h"
#include "terms/levels.h"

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

/* Finds each region's level, or LSS_UNSEEN. */
static lss_status match_regions(const lss_variable *factor, const lss_graph *graph,
                                const char *source, lss_arena *arena, uint32_t *level,
                                lss_error *err)
{
    bool *is_region = LSS_NEW(arena, bool, factor->n_levels);
    if (!is_region)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t r = 0; r < graph->n_regions; r++) {
        level[r] = lss_level_find(factor, graph->names[r], 0);
        if (level[r] != LSS_UNSEEN)
            is_region[level[r]] = true;
    }
    for (size_t l = 0; l < factor->n_levels; l++)
        if (!is_region[l])
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "level '%s' of %s is not in %s; add it there, or correct the data",
                            factor->levels[l], factor->label, source);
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
        if (a != LSS_UNSEEN && b != LSS_UNSEEN && a != b)
            pairs->edges[pairs->count++] = a < b ? (lss_edge){a, b} : (lss_edge){b, a};
    }
    lss_connected_parts(factor->n_levels, pairs->count, pairs->edges, part);
    for (size_t l = 0; l < factor->n_levels; l++)
        pairs->is_connected = pairs->is_connected && part[l] == 0;
    return lss_check_pairs(pairs->count, err);
}
