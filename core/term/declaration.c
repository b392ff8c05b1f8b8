#include "core/term/declaration.h"

#include <string.h>

void lss_exprs_append(lss_exprs *list, lss_arena *arena, const lss_expr *expr)
{
    const lss_expr **items =
        lss_arena_extend(arena, list->items, list->count, sizeof(const lss_expr *));
    if (items && expr)
        items[list->count++] = expr;
    if (items)
        list->items = items;
}

bool lss_declaration_note_effect(lss_declaration *declaration, const lss_expr *expr)
{
    lss_recipe options = {0};
    (void)lss_recipe_unwrap(&options, &expr, NULL); /* A fault is reported when it is declared. */
    const char *text = lss_expr_text(expr, &declaration->scratch);
    const size_t next = declaration->main_effects.count;
    return text && lss_dictionary_add(&declaration->main_effects, &declaration->scratch, text,
                                      strlen(text)) == next;
}

typedef struct {
    const lss_table *table;
    bool *is_used;             /* Per column, like the next. */
    const lss_expr **operands; /* Where the sum names it, perhaps in another letter case. */
} usage;

/* Of a term's options only by= names a column: fuse=nominal does not use a column called nominal.
 */
static void mark_used(const usage *u, const lss_expr *expr, bool all_keywords)
{
    const bool is_by = expr->keyword && strcmp(expr->keyword, "by") == 0;
    if (expr->type == LSS_EXPR_NAME || (expr->type == LSS_EXPR_STRING && is_by)) {
        const size_t column = lss_column_named(u->table, expr->name);
        if (column != LSS_NO_CODE)
            u->is_used[column] = true;
    }
    for (size_t i = 0; i < expr->n_arguments; i++) {
        const char *keyword = expr->arguments[i]->keyword;
        if (all_keywords || !keyword || strcmp(keyword, "by") == 0 || strcmp(keyword, "x") == 0)
            mark_used(u, expr->arguments[i], all_keywords);
    }
}

static void mark_operands(const usage *u, const lss_expr *expr)
{
    const size_t column =
        expr->type == LSS_EXPR_NAME ? lss_column_named(u->table, expr->name) : LSS_NO_CODE;
    if (column != LSS_NO_CODE) {
        u->is_used[column] = false;
        u->operands[column] = expr;
    }
    const size_t n_operands = lss_expr_is_algebra(expr) ? expr->n_arguments : 0;
    for (size_t i = 0; i < n_operands; i++)
        mark_operands(u, expr->arguments[i]);
}

static lss_status list_free_columns(lss_declaration *declaration, const lss_expr *expr,
                                    lss_arena *arena, lss_sum *dot, lss_error *err)
{
    const lss_table *table = declaration->scope->table;
    lss_arena *scratch = &declaration->scratch;
    const usage u = {table, LSS_NEW(scratch, bool, table->n_columns),
                     LSS_NEW(scratch, const lss_expr *, table->n_columns)};
    lss_expr *names = LSS_NEW(arena, lss_expr, table->n_columns);
    dot->products = LSS_NEW(scratch, lss_product, table->n_columns);
    if (!u.is_used || !u.operands || !names || !dot->products)
        return LSS_OUT_OF_MEMORY(err);
    mark_used(&u, declaration->own, false);
    if (declaration->repeated)
        mark_used(&u, declaration->repeated, false);
    mark_operands(&u, expr);
    for (size_t i = 0; i < declaration->reserved.count; i++)
        mark_used(&u, declaration->reserved.items[i], true);
    for (size_t j = 0; j < table->n_columns; j++) {
        if (u.is_used[j] || !table->columns[j].name[0])
            continue;
        if (!u.operands[j]) {
            names[j] =
                (lss_expr){LSS_EXPR_NAME, .name = lss_arena_text(arena, table->columns[j].name)};
            u.operands[j] = &names[j];
        }
        dot->products[dot->count++] = (lss_product){.count = 1, .factors = &u.operands[j]};
    }
    return lss_arena_status(arena, err);
}

lss_status lss_declaration_expand(lss_declaration *declaration, const lss_expr *expr,
                                  lss_arena *arena, lss_sum *sum, lss_error *err)
{
    lss_sum dot = {0};
    lss_status status =
        lss_expr_has_dot(expr) ? list_free_columns(declaration, expr, arena, &dot, err) : LSS_OK;
    if (status == LSS_OK)
        status = lss_sum_expand(expr, &dot, &declaration->scratch, sum, err);
    if (status != LSS_OK || !sum->stray || sum->stray->type != LSS_EXPR_NAME)
        return status;
    size_t column = 0;
    status = lss_table_find(declaration->scope->table, sum->stray->name, &column, err);
    if (status != LSS_OK)
        lss_expr_point_at(sum->stray, err);
    return status;
}
