#include "core/design/personal.h"

#include "core/design/follow_up.h"

static bool is_personal(const lss_design *design, const lss_term *term)
{
    return lss_design_has_marker(design) && (term->kind->flags & LSS_TERM_RANDOM) &&
           lss_variable_input(&design->variables.items[term->variables[0]]) ==
               lss_variable_input(&design->follow_up->id);
}

lss_personal lss_personal_find(const lss_design *design, lss_range parameters, lss_arena *arena)
{
    lss_personal personal = {0, LSS_NEW(arena, const lss_term *, design->n_terms)};
    for (size_t t = 0; personal.terms && t < design->n_terms; t++) {
        const lss_term *term = &design->terms[t];
        if (term->parameter >= parameters.first && term->parameter < parameters.end &&
            is_personal(design, term))
            personal.terms[personal.count++] = term;
    }
    return personal;
}
