/* The syntax tree of a formula. */
#ifndef LSS_CORE_FORMULA_H
#define LSS_CORE_FORMULA_H

#include "core/base/arena.h"

typedef enum lss_expr_type {
    LSS_EXPR_NUMBER,
    LSS_EXPR_STRING,
    LSS_EXPR_NAME,
    LSS_EXPR_DOT,
    /** A function, or an operator under its symbol. Parentheses are the operator "(". A sum is one
     *  "+" with all its summands, in which a - b is a + (-b). */
    LSS_EXPR_CALL
} lss_expr_type;

typedef struct lss_expr lss_expr;
struct lss_expr {
    lss_expr_type type;
    const char *name; /**< Of the column, function or operator; or the string. */
    double number;
    const char *keyword; /**< For an argument given as keyword=value; otherwise NULL. */
    size_t n_arguments;
    const lss_expr **arguments;
    const char *source; /**< The whole formula, of which this node is bytes start to end - 1. */
    size_t start, end;
};

typedef struct lss_formula {
    const char *text;
    const char *parameter; /**< From "mu: y ~ terms"; otherwise NULL. */
    const lss_expr *left;  /**< NULL for "~ terms". */
    const lss_expr *right;
} lss_formula;

/** The tree and a copy of the text belong to the arena. */
lss_status lss_formula_parse(const char *text, lss_arena *arena, lss_formula *formula,
                             lss_error *err);

lss_status lss_expr_parse(const char *text, lss_arena *arena, const lss_expr **expr,
                          lss_error *err);

/** Whether `expr` calls the function or operator of this name. */
bool lss_expr_is(const lss_expr *expr, const char *name);

/** Whether this is an operator of the algebra of terms, or parentheses. */
bool lss_expr_is_algebra(const lss_expr *expr);

/** Whether a dot is among the operands of the algebra, rather than inside a term. */
bool lss_expr_has_dot(const lss_expr *expr);

/** Puts the arguments of a call in the order of `names` (ended by NULL) as R does: by keyword, and
 *  the rest by position. An absent one is NULL, which is an error among the first `n_required`. */
lss_status lss_expr_arguments(const lss_expr *call, const char *const *names, size_t n_required,
                              const lss_expr **arguments, lss_error *err);

/** The items of c(a, b), or the single item that `*list` is. */
const lss_expr *const *lss_expr_items(const lss_expr *const *list, size_t *count);

/** The expression in a standard spelling that parses again: "la(district, fuse=nominal)". NULL on
 *  failure. */
const char *lss_expr_text(const lss_expr *expr, lss_arena *arena);

/** Adds to the message in `err` the formula and a mark under `expr`. */
void lss_expr_point_at(const lss_expr *expr, lss_error *err);

/** As LSS_FAIL, for a fault at this place in a formula. */
#define LSS_FAIL_AT(err, expr, ...)                                                                \
    (lss_error_set(err, LSS_ERROR_DATA, __VA_ARGS__), lss_expr_point_at(expr, err), LSS_ERROR_DATA)

/** Calls `visit` with every name that may be a column, and with NULL for a dot. */
void lss_formula_visit_names(const lss_formula *formula, void (*visit)(void *, const char *),
                             void *user);

/** The same for a formula other than the first. There a dot outside any term repeats the first
 *  formula, and needs no column of its own. */
void lss_formula_visit_later_names(const lss_formula *formula, void (*visit)(void *, const char *),
                                   void *user);

#endif
