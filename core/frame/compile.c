#include "core/base/number.h"
#include "core/frame/functions.h"
#include "core/frame/program.h"

#include <math.h>
#include <string.h>

typedef struct {
    lss_program *program;
    lss_scope *scope;
    size_t height; /* Of the stack after the steps so far. */
    lss_arena *arena;
    lss_error *err;
} compiler;

/* Adds a step that replaces `n_operands` entries of the stack by one. If they are all constants, it
 * is computed now. */
static lss_status emit(compiler *c, lss_step step, size_t n_operands)
{
    lss_program *program = c->program;
    lss_step *steps = lss_arena_extend(c->arena, program->steps, program->n_steps, sizeof step);
    if (!steps)
        return LSS_OUT_OF_MEMORY(c->err);
    program->steps = steps;
    steps[program->n_steps++] = step;
    c->height = c->height + 1 - n_operands;
    program->depth = c->height > program->depth ? c->height : program->depth;

    const lss_program tail = {.n_steps = n_operands + 1,
                              .steps = steps + program->n_steps - n_operands - 1};
    bool is_constant = n_operands > 0;
    for (size_t i = 0; i < n_operands; i++)
        is_constant &= tail.steps[i].operation == LSS_PUSH_CONSTANT;
    if (is_constant) {
        double stack[3] = {0};
        lss_program_run(&tail, &(lss_excerpt){.count = 1}, stack);
        tail.steps[0].constant = stack[0];
        program->n_steps -= n_operands;
    }
    return LSS_OK;
}

static lss_status emit_constant(compiler *c, double value)
{
    return emit(c, (lss_step){.operation = LSS_PUSH_CONSTANT, .constant = value}, 0);
}

static lss_status compile_name(compiler *c, const lss_expr *name, bool allows_text)
{
    size_t input = 0;
    double constant = 0;
    const lss_status status = lss_scope_resolve(c->scope, name, c->arena, &input, c->err);
    if (status != LSS_OK)
        return status;
    if (input == LSS_NO_CODE) {
        lss_named_constant(name->name, &constant);
        return emit_constant(c, constant);
    }
    const lss_column *column = lss_scope_column(c->scope, input);
    if (!allows_text && column && column->doubt)
        return LSS_FAIL(c->err, LSS_ERROR_DATA, "%s", column->doubt);
    if (!allows_text && column && column->type == LSS_COLUMN_TEXT)
        return LSS_FAIL_AT(c->err, name, "%s is text, such as '%.40s', but numbers are needed here",
                           name->name, column->n_texts > 0 ? column->texts[0] : "");
    c->scope->inputs[input].as_number |= !allows_text;
    return emit(c, (lss_step){.operation = LSS_PUSH_INPUT, .input = input}, 0);
}

static lss_status compile_number(compiler *c, const lss_expr *expr);

/* 20200304 in a file, or a spreadsheet's serial number, is no count of days from 1970. A table in
 * memory has no other way to hold dates. */
static lss_status check_date(const compiler *c, const lss_expr *argument)
{
    const lss_table *table = c->scope->table;
    const size_t column = table && table->source && argument->type == LSS_EXPR_NAME
                              ? lss_column_named(table, argument->name)
                              : LSS_NO_CODE;
    if (column == LSS_NO_CODE || table->columns[column].type == LSS_COLUMN_DATES)
        return LSS_OK;
    return LSS_FAIL_AT(c->err, argument,
                       "%s holds numbers, not dates; for dates such as 20200304 set the option "
                       "date-format to %%Y%%m%%d",
                       argument->name);
}

static lss_status compile_function(compiler *c, const lss_expr *call, const lss_function *function)
{
    const lss_expr *named[2] = {NULL, NULL};
    const lss_expr *const *operands = call->arguments;
    size_t count = call->n_arguments;
    lss_status status = LSS_OK;
    if (function->unary) {
        const char *const names[] = {"x", function->second, NULL};
        status = lss_expr_arguments(call, names, 1, named, c->err);
        operands = named;
        count = named[1] ? 2 : 1;
    } else if (count < 2) {
        return LSS_FAIL_AT(c->err, call, "%s() needs at least two arguments", call->name);
    }
    for (size_t i = 0; i < count && status == LSS_OK; i++) {
        if (!function->unary && operands[i]->keyword)
            return LSS_FAIL_AT(c->err, operands[i], "%s() has no options", call->name);
        status = compile_number(c, operands[i]);
        if (status == LSS_OK && function->needs_date)
            status = check_date(c, operands[i]);
        if (status == LSS_OK && i > 0)
            status = emit(c, (lss_step){LSS_APPLY_BINARY, .binary = function->binary}, 2);
    }
    if (status == LSS_OK && count == 1 && !lss_expr_is(call, "(") && !lss_expr_is(call, "I"))
        status = emit(c, (lss_step){LSS_APPLY_UNARY, .unary = function->unary}, 1);
    return status;
}

/* x %in% c(...), and x == "text". */
static lss_status compile_match(compiler *c, const lss_expr *subject, const lss_expr *list)
{
    lss_step step = {.operation = LSS_APPLY_MATCH};
    double *numbers = NULL;
    const char **texts = NULL;
    lss_status status = lss_expr_list(list, c->arena, &step.count, &numbers, &texts, c->err);
    step.numbers = numbers;
    step.texts = texts;
    step.input = LSS_NO_CODE;
    if (status == LSS_OK && subject->type == LSS_EXPR_NAME)
        status = lss_scope_resolve(c->scope, subject, c->arena, &step.input, c->err);
    if (status == LSS_OK && step.input != LSS_NO_CODE) {
        step.operation = LSS_PUSH_MATCH;
        return emit(c, step, 0);
    }
    if (status == LSS_OK)
        status = compile_number(c, subject);
    return status == LSS_OK ? emit(c, step, 1) : status;
}

static lss_status compile_choice(compiler *c, const lss_expr *call,
                                 lss_status (*compile_branch)(compiler *, const lss_expr *))
{
    static const char *const names[] = {"test", "yes", "no", NULL};
    const lss_expr *arguments[3];
    lss_status status = lss_expr_arguments(call, names, 3, arguments, c->err);
    for (size_t i = 0; i < 3 && status == LSS_OK; i++)
        status = (i == 0 ? compile_number : compile_branch)(c, arguments[i]);
    return status == LSS_OK ? emit(c, (lss_step){.operation = LSS_APPLY_CHOICE}, 3) : status;
}

static lss_status compile_call(compiler *c, const lss_expr *call)
{
    if (lss_expr_is(call, "ifelse"))
        return compile_choice(c, call, compile_number);
    if (lss_expr_is(call, "%in%")) {
        if (!lss_expr_is(call->arguments[1], "c") && call->arguments[1]->type != LSS_EXPR_STRING)
            return LSS_FAIL_AT(c->err, call->arguments[1], "%%in%% needs a list, as in c(1, 2)");
        return compile_match(c, call->arguments[0], call->arguments[1]);
    }
    const bool compares = lss_expr_is(call, "==") || lss_expr_is(call, "!=");
    for (size_t side = 0; compares && side < 2; side++) {
        if (call->arguments[side]->type != LSS_EXPR_STRING)
            continue;
        const lss_status status =
            compile_match(c, call->arguments[1 - side], call->arguments[side]);
        if (status != LSS_OK || lss_expr_is(call, "=="))
            return status;
        return emit(c, (lss_step){LSS_APPLY_UNARY, .unary = lss_function_find("!")->unary}, 1);
    }
    const lss_function *function = lss_function_find(call->name);
    return function ? compile_function(c, call, function) : lss_function_refuse(call, c->err);
}

static lss_status compile_number(compiler *c, const lss_expr *expr)
{
    double value = 0;
    switch (expr->type) {
    case LSS_EXPR_NUMBER:
        return emit_constant(c, expr->number);
    case LSS_EXPR_NAME:
        return compile_name(c, expr, false);
    case LSS_EXPR_CALL:
        return compile_call(c, expr);
    case LSS_EXPR_STRING:
        if (lss_text_as_number(expr->name, &value))
            return emit_constant(c, value);
        return LSS_FAIL_AT(c->err, expr,
                           "a number is needed here, not text; a column's name goes in backticks");
    default:
        return LSS_FAIL_AT(c->err, expr, "a dot stands for several columns, but one is needed");
    }
}

static lss_status add_label(compiler *c, const char *label, size_t *position)
{
    lss_program *program = c->program;
    for (*position = 0; label && *position < program->n_labels; ++*position)
        if (strcmp(program->labels[*position], label) == 0)
            return LSS_OK;
    const char **labels =
        lss_arena_extend(c->arena, program->labels, program->n_labels, sizeof *labels);
    if (!labels || !label)
        return LSS_OUT_OF_MEMORY(c->err);
    labels[program->n_labels++] = label;
    program->labels = labels;
    return LSS_OK;
}

static bool chooses_text(const lss_expr *expr)
{
    for (size_t i = 0; lss_expr_is(expr, "ifelse") && i < expr->n_arguments; i++)
        if (expr->arguments[i]->type == LSS_EXPR_STRING || chooses_text(expr->arguments[i]))
            return true;
    return false;
}

static lss_status compile_text(compiler *c, const lss_expr *expr)
{
    if (lss_expr_is(expr, "ifelse"))
        return compile_choice(c, expr, compile_text);
    if (expr->type != LSS_EXPR_STRING)
        return LSS_FAIL_AT(c->err, expr, "ifelse() chooses among numbers or among quoted texts");
    size_t position = 0;
    const lss_status status = add_label(c, expr->name, &position);
    return status == LSS_OK ? emit_constant(c, (double)position) : status;
}

static lss_status read_flag(const lss_expr *expr, bool *flag, lss_error *err)
{
    double value = *flag;
    const lss_status status = expr ? lss_expr_constant(expr, &value, err) : LSS_OK;
    *flag = value != 0;
    return status;
}

static const char *interval_label(const lss_step *cut, size_t i, lss_arena *arena)
{
    char ends[2][LSS_NUMBER_SIZE];
    for (size_t side = 0; side < 2; side++)
        lss_number_format(cut->numbers[i + side], ends[side]);
    const bool has_left = !cut->is_right_closed || (cut->includes_ends && i == 0);
    const bool has_right = cut->is_right_closed || (cut->includes_ends && i + 2 == cut->count);
    return lss_arena_format(arena, "%c%s,%s%c", has_left ? '[' : '(',
                            isinf(cut->numbers[i]) ? "-Inf" : ends[0],
                            isinf(cut->numbers[i + 1]) ? "Inf" : ends[1], has_right ? ']' : ')');
}

static lss_status label_intervals(compiler *c, const lss_step *cut, const lss_expr *given)
{
    lss_program *program = c->program;
    program->is_cut = true;
    if (given) {
        double *numbers = NULL;
        const lss_status status =
            lss_expr_list(given, c->arena, &program->n_labels, &numbers, &program->labels, c->err);
        if (status == LSS_OK && program->n_labels != cut->count - 1)
            return LSS_FAIL_AT(c->err, given, "%zu intervals need as many labels", cut->count - 1);
        return status;
    }
    program->n_labels = cut->count - 1;
    program->labels = LSS_NEW(c->arena, const char *, program->n_labels);
    for (size_t i = 0; program->labels && i < program->n_labels; i++)
        program->labels[i] = interval_label(cut, i, c->arena);
    return lss_arena_status(c->arena, c->err);
}

static lss_status compile_cut(compiler *c, const lss_expr *call)
{
    enum { X, BREAKS, LABELS, INCLUDE_LOWEST, RIGHT };
    static const char *const names[] = {"x", "breaks", "labels", "include.lowest", "right", NULL};
    const lss_expr *arguments[5];
    lss_step cut = {.operation = LSS_APPLY_CUT, .is_right_closed = true};
    double *breaks = NULL;
    lss_status status = lss_expr_arguments(call, names, 2, arguments, c->err);
    if (status == LSS_OK)
        status = lss_expr_list(arguments[BREAKS], c->arena, &cut.count, &breaks, NULL, c->err);
    if (status != LSS_OK)
        return status;
    cut.numbers = breaks;
    bool increases = cut.count > 1;
    for (size_t i = 1; i < cut.count; i++)
        increases &= breaks[i - 1] < breaks[i];
    if (!increases)
        return LSS_FAIL_AT(c->err, arguments[BREAKS],
                           "cut() needs increasing breaks, as in c(0, 18, 65, Inf)");
    status = read_flag(arguments[INCLUDE_LOWEST], &cut.includes_ends, c->err);
    if (status == LSS_OK)
        status = read_flag(arguments[RIGHT], &cut.is_right_closed, c->err);
    if (status == LSS_OK)
        status = label_intervals(c, &cut, arguments[LABELS]);
    if (status == LSS_OK)
        status = compile_number(c, arguments[X]);
    return status == LSS_OK ? emit(c, cut, 1) : status;
}

lss_status lss_program_compile(lss_program *program, const lss_expr *expr, bool allows_text,
                               lss_scope *scope, lss_arena *arena, lss_error *err)
{
    *program = (lss_program){0};
    compiler c = {program, scope, 0, arena, err};
    while ((lss_expr_is(expr, "(") || lss_expr_is(expr, "I")) && expr->n_arguments == 1)
        expr = expr->arguments[0];
    if (expr->type == LSS_EXPR_NAME)
        return compile_name(&c, expr, allows_text);
    if (allows_text && lss_expr_is(expr, "cut"))
        return compile_cut(&c, expr);
    return allows_text && chooses_text(expr) ? compile_text(&c, expr) : compile_number(&c, expr);
}
