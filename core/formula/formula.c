/* Looking into a syntax tree. */
#include "core/formula/formula.h"

#include "core/base/text.h"
#include "core/formula/algebra.h"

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

static lss_status place_by_keyword(const lss_expr *call, const lss_expr *argument,
                                   const char *const *names, const lss_expr **arguments,
                                   lss_error *err)
{
    lss_suggestion meant = {.word = argument->keyword};
    for (size_t j = 0; names[j]; j++) {
        if (strcmp(names[j], argument->keyword) == 0) {
            if (arguments[j])
                return LSS_FAIL_AT(err, argument, "%s= is given twice", names[j]);
            arguments[j] = argument;
            return LSS_OK;
        }
        lss_suggestion_offer(&meant, names[j]);
    }
    if (meant.best)
        return LSS_FAIL_AT(err, argument, "%s() has no option '%s'; did you mean %s?", call->name,
                           meant.word, meant.best);
    return LSS_FAIL_AT(err, argument, "%s() has no option '%s'", call->name, meant.word);
}

lss_status lss_expr_arguments(const lss_expr *call, const char *const *names, size_t n_required,
                              const lss_expr **arguments, lss_error *err)
{
    for (size_t j = 0; names[j]; j++)
        arguments[j] = NULL;
    lss_status status = LSS_OK;
    for (size_t i = 0; i < call->n_arguments && status == LSS_OK; i++)
        if (call->arguments[i]->keyword)
            status = place_by_keyword(call, call->arguments[i], names, arguments, err);
    for (size_t i = 0, next = 0; i < call->n_arguments && status == LSS_OK; i++) {
        if (call->arguments[i]->keyword)
            continue;
        while (names[next] && arguments[next])
            next++;
        if (!names[next])
            return LSS_FAIL_AT(err, call->arguments[i], "%s() has too many arguments", call->name);
        arguments[next] = call->arguments[i];
    }
    for (size_t j = 0; j < n_required && status == LSS_OK; j++)
        if (!arguments[j])
            return LSS_FAIL_AT(err, call, "%s() needs its argument '%s'", call->name, names[j]);
    return status;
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
