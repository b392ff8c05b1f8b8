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
    lss_dictionary variable_keys;
    lss_exprs reserved; /**< The response, weights and the like, which no dot stands for. */

    /* Of the current formula. */
    const lss_expr *own, *repeated; /**< Its right side, and the first's if it repeats that. */
    const lss_product *product;
    bool lacks_constant;
    lss_exprs added, implied;
    lss_dictionary main_effects; /**< The variables that have one, as text. */
} lss_declaration;

/** Expands a sum in which a dot is every column that is not otherwise in use: not reserved, and not
 *  in the formula except as an operand of this sum. Cost: linear in the columns and the formula. */
lss_status lss_declaration_expand(lss_declaration *declaration, const lss_expr *expr,
                                  lss_arena *arena, lss_sum *sum, lss_error *err);

/** Notes that a variable, with factor() around it or not, has a main effect in the formula, and
 *  returns whether it had none before. A failure shows in the scratch arena. */
bool lss_declaration_note_effect(lss_declaration *declaration, const lss_expr *expr);

#endif
