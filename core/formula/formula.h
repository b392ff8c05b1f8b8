/* The syntax tree of a formula. */
#ifndef LSS_CORE_FORMULA_H
#define LSS_CORE_FORMULA_H

#include "core/base/arena.h"

typedef enum lss_expr_type {
    LSS_EXPR_NUMBER,
    LSS_EXPR_STRING,
    LSS_EXPR_NAME,
    LSS_EXPR_DOT,
    LSS_EXPR_CALL /**< A function, or an operator under its symbol. */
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
    const lss_expr *left, *right;
} lss_formula;

lss_status lss_formula_parse(const char *text, lss_arena *arena, lss_formula *formula,
                             lss_error *err);

/** The expression in a standard spelling that parses again: "la(district, fuse=nominal)". */
const char *lss_expr_text(const lss_expr *expr, lss_arena *arena);

/** Adds to the message in `err` the formula and a mark under `expr`. */
void lss_expr_point_at(const lss_expr *expr, lss_error *err);

/** Calls `visit` with every name that may be a column, and with NULL for a dot. */
void lss_formula_visit_names(const lss_formula *formula, void (*visit)(void *, const char *),
                             void *user);

#endif
