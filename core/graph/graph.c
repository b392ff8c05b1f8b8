#include "core/graph/graph.h"

#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/graph/draft.h"
#include "core/table/spelling.h"

#include <string.h>

uint32_t lss_draft_region(lss_draft *draft, const char *name, bool add)
{
    char spelt[LSS_NUMBER_SIZE];
    size_t length = strlen(name);
    double number;
    if (!lss_is_long_integer(name, length) && lss_number_parse(name, length, &number)) {
        length = lss_number_format(number, spelt);
        name = spelt;
    }
    return add ? lss_dictionary_add(&draft->regions, draft->arena, name, length)
               : lss_dictionary_find(&draft->regions, name, length);
}

void lss_draft_edge(lss_draft *draft, uint32_t a, uint32_t b)
{
    if (a == b || a == LSS_NO_CODE || b == LSS_NO_CODE)
        return;
    lss_graph *graph = draft->graph;
    const lss_edge edge = {a < b ? a : b, a < b ? b : a};
    if (lss_dictionary_add(&draft->pairs, &draft->scratch, (const char *)&edge, sizeof edge) !=
        graph->n_edges)
        return;
    lss_edge *edges = lss_arena_extend(draft->arena, graph->edges, graph->n_edges, sizeof *edges);
    if (edges) {
        graph->edges = edges;
        edges[graph->n_edges++] = edge;
    }
}

lss_status lss_draft_status(const lss_draft *draft, lss_error *err)
{
    return lss_arena_status(draft->scratch.failed ? &draft->scratch : draft->arena, err);
}

static lss_status read_source(lss_source *source, const char *key, lss_draft *draft, lss_error *err)
{
    const char *name = lss_source_name(source);
    const lss_file_format format = lss_source_format(source);
    if (format != LSS_FORMAT_TEXT && format != LSS_FORMAT_JSON)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s is neither an edge list in CSV nor GeoJSON", name);
    const lss_status status = format == LSS_FORMAT_JSON ? lss_read_geojson(source, key, draft, err)
                                                        : lss_read_edge_list(source, draft, err);
    if (status != LSS_OK)
        return status;
    if (draft->regions.count == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s has no regions", name);
    if (draft->regions.count > LSS_MAX_LEVELS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s has %zu regions, past the limit of %d", name,
                        draft->regions.count, LSS_MAX_LEVELS);
    draft->graph->n_regions = draft->regions.count;
    draft->graph->names = draft->regions.texts;
    return LSS_OK;
}

lss_status lss_graph_read(const char *path, const char *key, lss_arena *arena, lss_graph *graph,
                          lss_error *err)
{
    *graph = (lss_graph){0};
    lss_draft draft = {.graph = graph, .arena = arena};
    lss_source *source = NULL;
    lss_status status = lss_source_open(path, NULL, &source, err);
    if (status == LSS_OK)
        status = read_source(source, key ? key : "", &draft, err);
    lss_source_close(source);
    lss_arena_free(&draft.scratch);
    return status;
}
