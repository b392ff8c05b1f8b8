/* The basis with one column per level of a factor, which is the term's first variable. Its value
 * is 1, or the second variable if there is one: then the amplitudes are slopes. */
#ifndef LSS_TERMS_LEVELS_H
#define LSS_TERMS_LEVELS_H

#include "core/graph/graph.h"
#include "core/term/term.h"

static inline const lss_variable *lss_levels_factor(const lss_term *term,
                                                    const lss_variables *variables)
{
    return &variables->items[term->variables[0]];
}

/** Sets the term's shape, size and labels: `f[7]` or `f[7]:x`, from level `first_labelled` on. */
lss_status lss_levels_lay_out(lss_term *term, const lss_variables *variables, size_t first_labelled,
                              lss_arena *arena, lss_error *err);

/** The same for a loaded term, whose variables it checks first. */
void lss_levels_load(lss_term *term, const lss_variables *variables, size_t first_labelled,
                     lss_json_reader *in);

void lss_levels_evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                         const lss_basis *basis);

/** Numbers the connected parts of a graph by their first nodes: part[j] is the least node that can
 *  be reached from node j. Cost: nearly linear. */
void lss_connected_parts(size_t n_nodes, size_t n_edges, const lss_edge *edges, uint32_t *part);

#endif
