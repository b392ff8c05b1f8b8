#include "core/graph/graph.h"

#include "core/base/limits.h"
#include "core/graph/draft.h"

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
