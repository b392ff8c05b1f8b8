/* A variable's values as numbers, which must be finite. */
#include "core/frame/variable.h"

#include <math.h>

lss_status lss_variable_refuse_number(const lss_variable *variable, double value, lss_error *err)
{
    return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is %s, but it must be a finite number",
                    variable->label,
                    isnan(value) ? "undefined"
                    : value > 0  ? "Inf"
                                 : "-Inf");
}

/* "line 7: log(lake) is -Inf, but it must be a finite number (3 such rows). There lake is 0." */
static lss_status refuse_rows(const lss_variable *variable, const lss_binding *binding,
                              const double *numbers, size_t first, lss_error *err)
{
    size_t count = 0;
    for (size_t i = first; i < binding->n_rows; i++)
        count += isfinite(numbers[i]) ? 0 : 1;
    const size_t row = lss_binding_row(binding, first);
    const lss_status status = lss_variable_refuse_number(variable, numbers[first], err);
    if (!err)
        return status;
    lss_error_set(err, status, "%s: %s (%zu such row%s).",
                  lss_table_place(binding->table, row).text, err->message, count,
                  count == 1 ? "" : "s");
    const lss_program *program = &variable->recipe->program;
    for (size_t s = 0, shown = 0; program->n_steps > 1 && s < program->n_steps && shown < 4; s++) {
        if (program->steps[s].operation != LSS_PUSH_INPUT)
            continue;
        const lss_column *column = &binding->columns[program->steps[s].input];
        lss_error_set(err, status, "%s %s%s is %.15g.", err->message, shown++ ? "" : "There ",
                      column->name, column->numbers[row]);
    }
    return status;
}

lss_status lss_variable_numbers(const lss_variable *variable, const lss_binding *binding,
                                lss_arena *arena, const double **numbers, lss_error *err)
{
    const lss_status status =
        lss_binding_evaluate(binding, &variable->recipe->program, arena, numbers, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++)
        if (!isfinite((*numbers)[i]))
            return refuse_rows(variable, binding, *numbers, i, err);
    return status;
}
