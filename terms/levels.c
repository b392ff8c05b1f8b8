#include "terms/levels.h"

#include "core/numeric/kernel.h"

lss_status lss_levels_lay_out(lss_term *term, const lss_variables *variables, size_t first_labelled,
                              lss_arena *arena, lss_error *err)
{
    const lss_variable *factor = lss_levels_factor(term, variables);
    const char *slope = term->n_variables > 1 ? variables->items[term->variables[1]].label : NULL;
    lss_label *labels = LSS_NEW(arena, lss_label, factor->n_levels);
    term->shape = (lss_basis_shape){.n_singles = 1};
    term->n_basis = factor->n_levels;
    term->labels = labels;
    term->has_multiplier = slope != NULL;
    for (size_t l = first_labelled; labels && l < factor->n_levels; l++) {
        const char *name = lss_arena_format(arena, "%s[%s]%s%s", factor->label, factor->levels[l],
                                            slope ? ":" : "", slope ? slope : "");
        labels[term->n_labels++] = (lss_label){.name = name, .column = l, .scale = 1};
    }
    return lss_arena_status(arena, err);
}

void lss_levels_load(lss_term *term, const lss_variables *variables, size_t first_labelled,
                     lss_json_reader *in)
{
    const bool slope = term->n_variables == 2 && !variables->items[term->variables[1]].is_factor;
    const lss_variable *factor =
        term->n_variables == 1 || slope ? lss_levels_factor(term, variables) : NULL;
    lss_json_require(in, factor && factor->is_factor && factor->n_levels > 0, "variables");
    if (in->status == LSS_OK)
        in->status = lss_levels_lay_out(term, variables, first_labelled, in->arena, in->err);
}

LSS_KERNEL static void indicate(size_t count, const uint32_t *restrict levels,
                                uint32_t *restrict columns, double *restrict values)
{
    for (size_t i = 0; i < count; i++) {
        const int seen = levels[i] != LSS_UNSEEN;
        columns[i] = seen ? levels[i] : 0;
        values[i] = seen;
    }
}

void lss_levels_evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                         const lss_basis *basis)
{
    indicate(count, values[term->variables[0]].levels + first, basis->single_columns,
             basis->single_values);
    if (term->n_variables == 1)
        return;
    const double *x = values[term->variables[1]].numbers + first;
    for (size_t i = 0; i < count; i++)
        basis->single_values[i] *= x[i];
}

static uint32_t root(uint32_t *parent, uint32_t node)
{
    while (parent[node] != node) {
        parent[node] = parent[parent[node]];
        node = parent[node];
    }
    return node;
}

void lss_connected_parts(size_t n_nodes, size_t n_edges, const lss_edge *edges, uint32_t *part)
{
    for (uint32_t j = 0; j < n_nodes; j++)
        part[j] = j;
    for (size_t e = 0; e < n_edges; e++) {
        const uint32_t a = root(part, edges[e].from), b = root(part, edges[e].to);
        part[a > b ? a : b] = a > b ? b : a;
    }
    for (uint32_t j = 0; j < n_nodes; j++)
        part[j] = root(part, j);
}
