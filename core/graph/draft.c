#include "core/graph/draft.h"

#include "core/base/number.h"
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
