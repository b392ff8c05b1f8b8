/* An expression compiled for a stack machine, on which each step serves a whole block of rows. */
#ifndef LSS_CORE_PROGRAM_H
#define LSS_CORE_PROGRAM_H

#include "core/frame/scope.h"

typedef enum lss_operation {
    LSS_PUSH_CONSTANT,
    LSS_PUSH_INPUT,
    LSS_PUSH_MATCH, /**< Whether an input, of text or numbers, is in the list. */
    LSS_APPLY_UNARY,
    LSS_APPLY_BINARY,
    LSS_APPLY_CHOICE, /**< ifelse(). */
    LSS_APPLY_MATCH,  /**< Whether a number is in the list. */
    LSS_APPLY_CUT     /**< The interval between the listed numbers; -1 outside them. */
} lss_operation;

typedef struct lss_step {
    lss_operation operation;
    double constant;
    size_t input;
    double (*unary)(double);
    double (*binary)(double, double);
    size_t count;          /**< Of the list. */
    const double *numbers; /**< NaN for an item that is only text. */
    const char *const *texts;
    bool is_right_closed, includes_ends; /**< Of a cut. */
} lss_step;

typedef struct lss_program {
    size_t n_steps;
    lss_step *steps;
    size_t depth; /**< Of the stack. */
    /** If there are any, the result is a position among these texts, or -1. */
    size_t n_labels;
    const char **labels;
    bool is_cut; /**< The labels have an order of their own. */
} lss_program;

/** With `allows_text`, the whole expression may be a text column, a cut() or a choice of texts. */
lss_status lss_program_compile(lss_program *program, const lss_expr *expr, bool allows_text,
                               lss_scope *scope, lss_arena *arena, lss_error *err);

/** The value of an expression without columns, such as 1/3. */
lss_status lss_expr_constant(const lss_expr *expr, double *value, lss_error *err);

/** A list of constants, such as c(0, 18, Inf), as numbers and as texts. `texts` may be NULL to
 *  allow numbers only; otherwise names count as texts, and a text that is no number has NaN. */
lss_status lss_expr_list(const lss_expr *list, lss_arena *arena, size_t *count, double **numbers,
                         const char ***texts, lss_error *err);

static inline bool lss_step_reads_input(const lss_step *step)
{
    return step->operation == LSS_PUSH_INPUT || step->operation == LSS_PUSH_MATCH;
}

/** The input that is the whole expression, or LSS_NO_CODE. */
static inline size_t lss_program_input(const lss_program *program)
{
    const bool is_plain = program->n_steps == 1 && program->steps[0].operation == LSS_PUSH_INPUT;
    return is_plain ? program->steps[0].input : LSS_NO_CODE;
}

/** Rows first to first + count - 1 of a selection from columns. */
typedef struct lss_excerpt {
    const lss_column *columns; /**< One per input. */
    const size_t *rows;        /**< The selection, or NULL for all rows. */
    size_t first, count;
} lss_excerpt;

/** Leaves the result at the start of `stack`, which holds depth * count numbers. A gap gives NaN.
 *  It allocates nothing. */
void lss_program_run(const lss_program *program, const lss_excerpt *excerpt, double *stack);

#endif
