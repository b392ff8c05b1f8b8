#include "core/term/call.h"

#include "core/base/number.h"
#include "core/base/text.h"
#include "core/frame/levels.h"
#include "core/term/declaration.h"

#include <stdlib.h>
#include <string.h>

const lss_expr *lss_call_positional(const lss_expr *call, size_t n)
{
    for (size_t i = 0; i < call->n_arguments; i++)
        if (!call->arguments[i]->keyword && n-- == 0)
            return call->arguments[i];
    return NULL;
}

const lss_expr *lss_call_keyword(const lss_expr *call, const char *keyword)
{
    for (size_t i = 0; i < call->n_arguments; i++)
        if (call->arguments[i]->keyword && strcmp(call->arguments[i]->keyword, keyword) == 0)
            return call->arguments[i];
    return NULL;
}

static void append_value(lss_buffer *text, const lss_expr *value, lss_arena *arena)
{
    const bool is_word = value->type == LSS_EXPR_STRING ||
                         (value->type == LSS_EXPR_NAME && strcmp(value->name, "pi") != 0);
    double number = 0;
    const lss_status status = is_word ? LSS_ERROR_DATA : lss_expr_constant(value, &number, NULL);
    char digits[LSS_NUMBER_SIZE];
    lss_number_format(number, digits);
    const char *spelt = is_word            ? value->name
                        : status == LSS_OK ? digits
                                           : lss_expr_text(value, arena);
    text->failed |= !spelt || status == LSS_ERROR_MEMORY;
    if (spelt)
        lss_buffer_append(text, spelt, strlen(spelt));
}

lss_status lss_call_options(const lss_expr *call, lss_arena *arena, lss_options *options,
                            lss_error *err)
{
    enum { MOST_OPTIONS = 100 };
    *options = (lss_options){0};
    lss_status status = LSS_OK;
    for (size_t i = 0; i < call->n_arguments && status == LSS_OK; i++) {
        const lss_expr *argument = call->arguments[i];
        if (!argument->keyword)
            continue;
        if (lss_options_get(options, argument->keyword))
            return LSS_FAIL_AT(err, argument, "%s= is given twice", argument->keyword);
        if (options->count == MOST_OPTIONS)
            return LSS_FAIL_AT(err, argument, "no term has so many options");
        size_t count = 0;
        const lss_expr *const *items = lss_expr_items(&argument, &count);
        lss_buffer text = {0};
        for (size_t j = 0; j < count; j++) {
            lss_buffer_append(&text, ",", j > 0);
            append_value(&text, items[j], arena);
        }
        if (text.failed)
            status = LSS_OUT_OF_MEMORY(err);
        else
            status =
                lss_options_set(options, arena, argument->keyword, text.data ? text.data : "", err);
        free(text.data);
    }
    return status;
}

lss_status lss_call_expand(const lss_term_context *context, const lss_expr *sum, size_t *count,
                           lss_product **products, lss_error *err)
{
    lss_declaration *declaration = context->declaration;
    lss_sum expanded = {0};
    const lss_status status =
        lss_declaration_expand(declaration, sum, context->arena, &expanded, err);
    if (status != LSS_OK)
        return status;
    if (expanded.count == 0)
        return LSS_FAIL_AT(err, sum, "this leaves no column%s",
                           lss_expr_has_dot(sum) ? ", as the others are all in use" : "");
    for (size_t i = 0; i < expanded.count && expanded.products[i].count == 1; i++)
        lss_declaration_note_effect(declaration, expanded.products[i].factors[0]);
    *count = expanded.count;
    *products = expanded.products;
    return lss_arena_status(&declaration->scratch, err);
}

const lss_product *lss_call_product(const lss_term_context *context)
{
    return context->declaration->product;
}

bool lss_call_take_constant(const lss_term_context *context)
{
    const bool was_lacking = context->declaration->lacks_constant;
    context->declaration->lacks_constant = false;
    return was_lacking;
}

bool lss_call_is_factor(const lss_term_context *context, const lss_expr *expr)
{
    lss_arena *scratch = &context->declaration->scratch;
    lss_scope trial = {.table = context->declaration->scope->table};
    lss_variable variable = {0};
    return lss_variable_init(&variable, expr, LSS_USE_AS_IS, &trial, scratch, NULL) == LSS_OK &&
           variable.is_factor;
}

lss_status lss_term_add(const lss_term_context *context, const lss_expr *term, lss_error *err)
{
    lss_exprs_append(&context->declaration->added, &context->declaration->scratch, term);
    return lss_arena_status(&context->declaration->scratch, err);
}

lss_status lss_term_imply(const lss_term_context *context, const lss_expr *factor, lss_error *err)
{
    lss_exprs_append(&context->declaration->implied, &context->declaration->scratch, factor);
    return lss_arena_status(&context->declaration->scratch, err);
}

/* Variables with equal keys have equal values. */
static const char *key_of(const lss_variable *variable, lss_arena *arena)
{
    const lss_recipe *recipe = variable->recipe;
    if (!variable->is_factor)
        return recipe->text;
    const char *order = recipe->order ? lss_expr_text(recipe->order, arena) : "";
    const char *reference = recipe->reference ? lss_expr_text(recipe->reference, arena) : "";
    if (!order || !reference)
        return NULL;
    return lss_arena_format(arena, "%s~%s~%s~%s", recipe->text, order, reference,
                            recipe->map ? recipe->map : "");
}

static lss_status add_variable(lss_term *term, const lss_term_context *context,
                               const lss_variable *variable, lss_error *err)
{
    lss_declaration *declaration = context->declaration;
    lss_variables *all = declaration->variables;
    const char *key = key_of(variable, &declaration->scratch);
    lss_variable *items = lss_arena_extend(context->arena, all->items, all->count, sizeof *items);
    size_t *own =
        lss_arena_extend(context->arena, (size_t *)term->variables, term->n_variables, sizeof *own);
    if (!key || !items || !own)
        return LSS_OUT_OF_MEMORY(err);
    all->items = items;
    const size_t position =
        lss_dictionary_add(&declaration->variable_keys, &declaration->scratch, key, strlen(key));
    if (position == LSS_NO_CODE)
        return LSS_OUT_OF_MEMORY(err);
    if (position == all->count)
        items[all->count++] = *variable;
    items[position].unseen_is_zero &= variable->unseen_is_zero;
    items[position].recipe->is_requested &= variable->recipe->is_requested;
    own[term->n_variables++] = position;
    term->variables = own;
    return lss_arena_status(&declaration->scratch, err);
}

lss_status lss_term_use(lss_term *term, const lss_term_context *context, const lss_expr *expr,
                        lss_variable_use use, lss_error *err)
{
    lss_variable variable;
    const lss_status status =
        lss_variable_init(&variable, expr, use, context->declaration->scope, context->arena, err);
    return status == LSS_OK ? add_variable(term, context, &variable, err) : status;
}

lss_status lss_term_use_regions(lss_term *term, const lss_term_context *context,
                                const lss_expr *expr, size_t count, const char *const *names,
                                const char *source, uint32_t *positions, lss_error *err)
{
    lss_variable variable;
    lss_status status = lss_variable_init(&variable, expr, LSS_USE_FACTOR,
                                          context->declaration->scope, context->arena, err);
    if (status == LSS_OK && (variable.recipe->order || variable.recipe->reference))
        return LSS_FAIL_AT(err, expr, "the levels come from %s, so they cannot be given", source);
    if (status == LSS_OK)
        status = lss_levels_set_regions(&variable, count, names, source, context->arena, err);
    if (status != LSS_OK)
        return status;
    for (size_t l = 0; l < count; l++)
        positions[l] = lss_level_find(&variable, names[l], 0);
    return add_variable(term, context, &variable, err);
}
