#include "core/frame/scope.h"

#include "core/base/number.h"
#include "core/base/text.h"
#include "core/frame/calendar.h"

#include <math.h>
#include <string.h>

static bool read_truth(const char *text, double *value)
{
    *value = lss_text_equal_fold(text, "true");
    return *value == 1 || lss_text_equal_fold(text, "false");
}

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
    return read_truth(name, value);
}

bool lss_text_as_number(const char *text, double *value)
{
    return (lss_number_parse(text, strlen(text), value) && !isnan(*value)) ||
           lss_calendar_parse(text, value) || read_truth(text, value);
}

size_t lss_column_named(const lss_table *table, const char *name)
{
    size_t column = 0;
    double constant = 0;
    if (lss_table_find(table, name, &column, NULL) != LSS_OK)
        return LSS_ABSENT;
    const bool is_exact = strcmp(table->columns[column].name, name) == 0;
    return is_exact || !lss_named_constant(name, &constant) ? column : LSS_ABSENT;
}

lss_status lss_scope_add(lss_scope *scope, const char *name, lss_arena *arena, size_t *input,
                         lss_error *err)
{
    *input = lss_index_find(&scope->index, name);
    if (*input != LSS_ABSENT)
        return LSS_OK;
    lss_input *inputs = lss_arena_extend(arena, scope->inputs, scope->count, sizeof *inputs);
    if (!inputs)
        return LSS_OUT_OF_MEMORY(err);
    scope->inputs = inputs;
    *input = scope->count++;
    inputs[*input].name = name;
    lss_index_set(&scope->index, arena, name, *input);
    return lss_arena_status(arena, err);
}

lss_status lss_scope_resolve(lss_scope *scope, const lss_expr *name, lss_arena *arena,
                             size_t *input, lss_error *err)
{
    *input = lss_index_find(&scope->index, name->name);
    if (*input != LSS_ABSENT)
        return LSS_OK;
    if (scope->table && lss_column_named(scope->table, name->name) != LSS_ABSENT)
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
