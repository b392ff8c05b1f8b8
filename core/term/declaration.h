/* What a design shares with its terms while they are declared. */
#ifndef LSS_CORE_DECLARATION_H
#define LSS_CORE_DECLARATION_H

#include "core/term/call.h"

/** Zeroed, it is empty. */
typedef struct lss_exprs {
    size_t count;
    const lss_expr **items;
} lss_exprs;

/** A failure shows in the arena. */
void lss_exprs_append(lss_exprs *list, lss_arena *arena, const lss_expr *expr);

typedef struct lss_declaration {
    lss_arena scratch;
    lss_scope *scope;
    lss_variables *variables;
    lss_index variable_index;
    lss_exprs reserved; /**< The response, weights and the like, which no dot stands for. */

    /* Of the current formula. */
    const lss_expr *own, *repeated; /**< Its right side, and the first's if it repeats that. */
    const lss_product *product;
    bool lacks_constant;
    lss_exprs added, implied;
    lss_index main_effects; /**< By the text of the variable. */
} lss_declaration;

/** Expands a sum in which a dot is every column that is not otherwise in use: not reserved, and not
 *  in the formula except as an operand of this sum. Cost: linear in the columns and the formula. */
lss_status lss_declaration_expand(lss_declaration *declaration, const lss_expr *expr,
                                  lss_arena *arena, lss_sum *sum, lss_error *err);

/** The expression inside factor() and its kin, as text; NULL on failure. */
const char *lss_declaration_effect(lss_declaration *declaration, const lss_expr *expr);

#endif
