/* Expressions that read no column: the values of options. */
#include "core/base/number.h"
#include "core/frame/program.h"

#include <math.h>

lss_status lss_expr_constant(const lss_expr *expr, double *value, lss_error *err)
{
    lss_arena scratch = {0};
    lss_scope no_columns = {0};
    lss_program program;
    lss_status status = lss_program_compile(&program, expr, false, &no_columns, &scratch, err);
    if (status == LSS_OK) {
        *value = program.steps[0].constant;
        if (isnan(*value))
            status = LSS_FAIL_AT(err, expr, "this is not a number");
    }
    lss_arena_free(&scratch);
    return status;
}

static lss_status read_item(const lss_expr *item, lss_arena *arena, double *number,
                            const char **text, lss_error *err)
{
    if (item->type == LSS_EXPR_STRING || item->type == LSS_EXPR_NAME) {
        *text = item->name;
        if (!lss_text_as_number(item->name, number) &&
            !(item->type == LSS_EXPR_NAME && lss_named_constant(item->name, number)))
            *number = NAN;
        return LSS_OK;
    }
    const lss_status status = lss_expr_constant(item, number, err);
    if (status != LSS_OK)
        return status;
    char digits[LSS_NUMBER_SIZE];
    lss_number_format(*number, digits);
    *text = lss_arena_text(arena, digits);
    return lss_arena_status(arena, err);
}

lss_status lss_expr_list(const lss_expr *list, lss_arena *arena, size_t *count, double **numbers,
                         const char ***texts, lss_error *err)
{
    const lss_expr *const *items = lss_expr_items(&list, count);
    *numbers = LSS_NEW(arena, double, *count);
    if (texts)
        *texts = LSS_NEW(arena, const char *, *count);
    if (!*numbers || (texts && !*texts))
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = LSS_OK;
    for (size_t i = 0; i < *count && status == LSS_OK; i++)
        status = texts ? read_item(items[i], arena, &(*numbers)[i], &(*texts)[i], err)
                       : lss_expr_constant(items[i], &(*numbers)[i], err);
    return status;
}
