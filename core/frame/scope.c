#include "core/frame/scope.h"

#include "core/table/date.h"
#include "core/table/spelling.h"

#include <math.h>
#include <string.h>

bool lss_named_constant(const char *name, double *value)
{
    static const struct {
        const char *name;
        double value;
    } constants[] = {{"pi", M_PI}, {"Inf", INFINITY}, {"T", 1}, {"F", 0}};
    for (size_t i = 0; i < sizeof constants / sizeof *constants; i++) {
        *value = constants[i].value;
        if (strcmp(constants[i].name, name) == 0)
            return true;
    }
    return lss_spelt_flag(name, value);
}

bool lss_text_as_number(const char *text, double *value)
{
    const bool starts_with_year = strspn(text, "0123456789") == 4 && text[4] == '-';
    return lss_number_parse(text, strlen(text), value) || lss_spelt_flag(text, value) ||
           (starts_with_year && lss_date_parse(text, LSS_YEAR_FIRST, value));
}

size_t lss_column_named(const lss_table *table, const char *name)
{
    size_t column = 0;
    double constant = 0;
    if (lss_table_find(table, name, &column, NULL) != LSS_OK)
        return LSS_NO_CODE;
    const bool is_exact = strcmp(table->columns[column].name, name) == 0;
    return is_exact || !lss_named_constant(name, &constant) ? column : LSS_NO_CODE;
}

size_t lss_scope_find(const lss_scope *scope, const char *name)
{
    return lss_dictionary_find(&scope->names, name, strlen(name));
}

lss_status lss_scope_add(lss_scope *scope, const char *name, lss_arena *arena, size_t *input,
                         lss_error *err)
{
    lss_input *inputs = lss_arena_extend(arena, scope->inputs, scope->count, sizeof *inputs);
    if (!inputs)
        return LSS_OUT_OF_MEMORY(err);
    scope->inputs = inputs;
    *input = lss_dictionary_add(&scope->names, arena, name, strlen(name));
    if (*input == LSS_NO_CODE)
        return LSS_OUT_OF_MEMORY(err);
    scope->count = scope->names.count;
    inputs[*input].name = scope->names.texts[*input];
    return LSS_OK;
}

lss_status lss_scope_resolve(lss_scope *scope, const lss_expr *name, lss_arena *arena,
                             size_t *input, lss_error *err)
{
    *input = lss_scope_find(scope, name->name);
    if (*input != LSS_NO_CODE)
        return LSS_OK;
    if (scope->table && lss_column_named(scope->table, name->name) != LSS_NO_CODE)
        return lss_scope_add(scope, name->name, arena, input, err);
    double constant = 0;
    if (lss_named_constant(name->name, &constant))
        return LSS_OK;
    size_t column = 0;
    if (!scope->table || lss_table_find(scope->table, name->name, &column, err) == LSS_OK)
        return LSS_FAIL_AT(err, name, "a number is needed here, not '%s'", name->name);
    lss_expr_point_at(name, err);
    return LSS_ERROR_DATA;
}

const lss_column *lss_scope_column(const lss_scope *scope, size_t input)
{
    size_t column = 0;
    if (!scope->table ||
        lss_table_find(scope->table, scope->inputs[input].name, &column, NULL) != LSS_OK)
        return NULL;
    return &scope->table->columns[column];
}
