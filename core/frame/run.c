#include "core/frame/program.h"

#include <math.h>
#include <string.h>

static size_t row_of(const lss_excerpt *excerpt, size_t i)
{
    return excerpt->rows ? excerpt->rows[excerpt->first + i] : excerpt->first + i;
}

static double match_number(const lss_step *step, double x)
{
    for (size_t j = 0; j < step->count; j++)
        if (step->numbers[j] == x)
            return 1;
    return isnan(x) ? NAN : 0;
}

static double match_field(const lss_step *step, const lss_column *column, size_t row)
{
    if (!column->codes)
        return match_number(step, column->numbers[row]);
    if (column->codes[row] == LSS_GAP)
        return NAN;
    const char *text = column->texts[column->codes[row]];
    for (size_t j = 0; j < step->count; j++)
        if (strcmp(step->texts[j], text) == 0)
            return 1;
    double number = 0;
    return lss_text_as_number(text, &number) ? match_number(step, number) : 0;
}

static double find_interval(const lss_step *cut, double x)
{
    const double *breaks = cut->numbers;
    const size_t last = cut->count - 1;
    if (isnan(x))
        return NAN;
    if (cut->includes_ends && (x == breaks[0] || x == breaks[last]))
        return x == breaks[0] ? 0 : (double)(last - 1);
    size_t passed = 0;
    while (passed <= last && (cut->is_right_closed ? x > breaks[passed] : x >= breaks[passed]))
        passed++;
    return passed <= last ? (double)passed - 1 : -1;
}

static void push(const lss_step *step, const lss_excerpt *excerpt, double *out)
{
    if (step->operation == LSS_PUSH_CONSTANT) {
        for (size_t i = 0; i < excerpt->count; i++)
            out[i] = step->constant;
        return;
    }
    const lss_column *column = &excerpt->columns[step->input];
    for (size_t i = 0; i < excerpt->count; i++)
        out[i] = step->operation == LSS_PUSH_INPUT ? column->numbers[row_of(excerpt, i)]
                                                   : match_field(step, column, row_of(excerpt, i));
}

/* Returns the new end of the stack, whose entries have n numbers each. */
static double *apply(const lss_step *step, size_t n, double *end)
{
    const size_t n_operands = step->operation == LSS_APPLY_CHOICE   ? 3
                              : step->operation == LSS_APPLY_BINARY ? 2
                                                                    : 1;
    double *x = end - n_operands * n;
    for (size_t i = 0; i < n; i++) {
        switch (step->operation) {
        case LSS_APPLY_UNARY:
            x[i] = step->unary(x[i]);
            break;
        case LSS_APPLY_BINARY:
            x[i] = step->binary(x[i], x[n + i]);
            break;
        case LSS_APPLY_CHOICE:
            x[i] = isnan(x[i]) ? NAN : x[(x[i] != 0 ? n : 2 * n) + i];
            break;
        case LSS_APPLY_MATCH:
            x[i] = match_number(step, x[i]);
            break;
        default:
            x[i] = find_interval(step, x[i]);
        }
    }
    return x + n;
}

void lss_program_run(const lss_program *program, const lss_excerpt *excerpt, double *stack)
{
    double *end = stack;
    for (size_t s = 0; s < program->n_steps; s++) {
        const lss_step *step = &program->steps[s];
        if (step->operation == LSS_PUSH_CONSTANT || lss_step_reads_input(step)) {
            push(step, excerpt, end);
            end += excerpt->count;
        } else {
            end = apply(step, excerpt->count, end);
        }
    }
}
