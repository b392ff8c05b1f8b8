/* The effects that a subject of a joint model has to itself: re(id) and re(id, by=x). */
#ifndef LSS_CORE_PERSONAL_H
#define LSS_CORE_PERSONAL_H

#include "core/design/design.h"

typedef struct lss_personal {
    size_t count;
    const lss_term **terms;
} lss_personal;

/** Those of these parameters; none in a design without a marker. A failure shows in the arena. */
lss_personal lss_personal_find(const lss_design *design, lss_range parameters, lss_arena *arena);

/** What effect j is multiplied by in a row. */
static inline double lss_personal_loading(const lss_personal *personal, size_t j,
                                          const lss_frame *frame, size_t row)
{
    const lss_term *term = personal->terms[j];
    return term->has_multiplier ? frame->values[term->variables[term->n_variables - 1]].numbers[row]
                                : 1;
}

#endif
