/* Expressions as text, for labels, model files and messages. */
#include "core/base/number.h"
#include "core/base/text.h"
#include "core/base/utf8.h"
#include "core/formula/formula.h"
#include "core/formula/token.h"

#include <stdlib.h>
#include <string.h>

static void put(lss_buffer *out, const char *text)
{
    lss_buffer_append(out, text, strlen(text));
}

static void put_quoted(lss_buffer *out, const char *text, const char *quote)
{
    put(out, quote);
    for (; *text; text++) {
        if (*text == *quote || *text == '\\')
            put(out, "\\");
        lss_buffer_append(out, text, 1);
    }
    put(out, quote);
}

static bool is_plain_name(const char *name)
{
    const lss_token token = lss_token_next(name, 0);
    return token.type == LSS_TOKEN_NAME && token.start == 0 && !name[token.end];
}

static void put_expr(lss_buffer *out, const lss_expr *expr);

static void put_call(lss_buffer *out, const lss_expr *call)
{
    put(out, lss_expr_is(call, "(") ? "" : call->name);
    put(out, "(");
    for (size_t i = 0; i < call->n_arguments; i++) {
        put(out, i > 0 ? ", " : "");
        if (call->arguments[i]->keyword)
            lss_buffer_format(out, "%s=", call->arguments[i]->keyword);
        put_expr(out, call->arguments[i]);
    }
    put(out, ")");
}

static void put_operation(lss_buffer *out, const lss_expr *call)
{
    const bool is_tight = strchr(":^/", call->name[0]) != NULL;
    if (call->n_arguments == 1)
        put(out, call->name);
    put_expr(out, call->arguments[0]);
    for (size_t i = 1; i < call->n_arguments; i++) {
        const lss_expr *operand = call->arguments[i];
        const bool subtracts = lss_expr_is(call, "+") && lss_expr_is(operand, "-");
        put(out, is_tight ? "" : " ");
        put(out, subtracts ? "-" : call->name);
        put(out, is_tight ? "" : " ");
        put_expr(out, subtracts ? operand->arguments[0] : operand);
    }
}

static void put_expr(lss_buffer *out, const lss_expr *expr)
{
    char number[LSS_NUMBER_SIZE];
    switch (expr->type) {
    case LSS_EXPR_NUMBER:
        lss_buffer_append(out, number, lss_number_format(expr->number, number));
        break;
    case LSS_EXPR_STRING:
        put_quoted(out, expr->name, "\"");
        break;
    case LSS_EXPR_NAME:
        if (is_plain_name(expr->name) && strcmp(expr->name, ".") != 0)
            put(out, expr->name);
        else
            put_quoted(out, expr->name, "`");
        break;
    case LSS_EXPR_DOT:
        put(out, ".");
        break;
    case LSS_EXPR_CALL:
        if (is_plain_name(expr->name) || lss_expr_is(expr, "("))
            put_call(out, expr);
        else
            put_operation(out, expr);
    }
}

const char *lss_expr_text(const lss_expr *expr, lss_arena *arena)
{
    lss_buffer out = {0};
    put_expr(&out, expr);
    arena->failed |= out.failed;
    const char *text = out.failed ? NULL : lss_arena_text(arena, out.data);
    free(out.data);
    return text;
}

void lss_expr_point_at(const lss_expr *expr, lss_error *err)
{
    enum { BEFORE = 50, WIDTH = 90 };
    if (!err || !expr->source)
        return;
    const char *source = expr->source;
    const bool fits = strnlen(source, WIDTH + 1) <= WIDTH;
    size_t first = fits || expr->start < BEFORE ? 0 : expr->start - BEFORE;
    while (first < expr->start && lss_utf8_continues(source[first]))
        first++;
    size_t end = first + strnlen(source + first, WIDTH);
    while (end > first && lss_utf8_continues(source[end]))
        end--;

    char line[WIDTH + 1] = "", marks[WIDTH + 2] = "";
    size_t n_marks = 0;
    for (size_t at = first; at < end; at++) {
        line[at - first] = source[at];
        if ((unsigned char)source[at] < ' ')
            line[at - first] = ' ';
        if (at < expr->end && !lss_utf8_continues(source[at]))
            marks[n_marks++] = at < expr->start ? ' ' : '^';
    }
    if (expr->start == expr->end)
        marks[n_marks] = '^';
    lss_error_set(err, err->status, "%.700s\n    %s%s%s\n    %s%s", err->message,
                  first > 0 ? "..." : "", line, source[end] ? "..." : "", first > 0 ? "   " : "",
                  marks);
}
