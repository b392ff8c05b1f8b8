/* Which formula models which parameter. */
#ifndef LSS_CORE_ASSIGN_H
#define LSS_CORE_ASSIGN_H

#include "core/design/design.h"

typedef struct lss_assignment {
    lss_formula first;
    lss_formula *formulas;  /**< Per parameter; without a text where none was given. */
    const lss_expr *marker; /**< The left side of 'mu: marker ~ terms', or NULL. */
} lss_assignment;

/** The formulas belong to the design's arena, and their list to `scratch`. */
lss_status lss_assign_formulas(const lss_design_request *request, lss_design *design,
                               lss_arena *scratch, lss_assignment *assignment, lss_error *err);

/** Parses the first formula alone, which must have a response. */
lss_status lss_first_formula(const lss_design_request *request, lss_arena *arena,
                             lss_formula *first, lss_error *err);

#endif
