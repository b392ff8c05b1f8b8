/* Looking into a syntax tree. */
#include "core/formula/formula.h"

#include "core/base/options.h"

#include <string.h>

bool lss_expr_is(const lss_expr *expr, const char *name)
{
    return expr->type == LSS_EXPR_CALL && strcmp(expr->name, name) == 0;
}

const lss_expr *const *lss_expr_items(const lss_expr *const *list, size_t *count)
{
    const bool is_vector = lss_expr_is(*list, "c");
    *count = is_vector ? (*list)->n_arguments : 1;
    return is_vector ? (*list)->arguments : list;
}

static bool is_cross(const lss_expr *expr)
{
    static const char *const symbols[] = {":", "*", "/", "%in%", NULL};
    if (lss_expr_is(expr, "%in%") && lss_expr_is(expr->arguments[1], "c"))
        return false;
    return expr->type == LSS_EXPR_CALL && lss_names_contain(symbols, expr->name);
}

bool lss_expr_is_algebra(const lss_expr *expr)
{
    return lss_expr_is(expr, "(") || lss_expr_is(expr, "+") || lss_expr_is(expr, "-") ||
           lss_expr_is(expr, "^") || is_cross(expr);
}

bool lss_expr_has_dot(const lss_expr *expr)
{
    const size_t n_operands = lss_expr_is_algebra(expr) ? expr->n_arguments : 0;
    for (size_t i = 0; i < n_operands; i++)
        if (lss_expr_has_dot(expr->arguments[i]))
            return true;
    return expr->type == LSS_EXPR_DOT;
}

typedef struct {
    void (*visit)(void *, const char *);
    void *user;
} visitor;

static void visit_names(const lss_expr *expr, bool skip_dot, const visitor *v)
{
    if (expr->type == LSS_EXPR_NAME)
        v->visit(v->user, expr->name);
    if (expr->type == LSS_EXPR_DOT && !skip_dot)
        v->visit(v->user, NULL);
    for (size_t i = 0; i < expr->n_arguments; i++) {
        const lss_expr *argument = expr->arguments[i];
        if (argument->type == LSS_EXPR_STRING && argument->keyword &&
            strcmp(argument->keyword, "by") == 0)
            v->visit(v->user, argument->name);
        visit_names(argument, skip_dot && lss_expr_is_algebra(expr), v);
    }
}

void lss_formula_visit_names(const lss_formula *formula, void (*visit)(void *, const char *),
                             void *user)
{
    if (formula->left)
        visit_names(formula->left, false, &(visitor){visit, user});
    visit_names(formula->right, false, &(visitor){visit, user});
}

void lss_formula_visit_later_names(const lss_formula *formula, void (*visit)(void *, const char *),
                                   void *user)
{
    if (formula->left && formula->parameter)
        visit_names(formula->left, false, &(visitor){visit, user});
    visit_names(formula->right, true, &(visitor){visit, user});
}
