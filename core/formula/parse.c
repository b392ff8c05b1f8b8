/* Precedence climbing, with R's precedences. After a fault every function returns NULL. */
#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/formula/formula.h"
#include "core/formula/token.h"

#include <math.h>
#include <string.h>

typedef struct {
    const char *text;
    lss_token token; /* The next one. */
    size_t consumed; /* Where the one before it ends. */
    size_t depth;
    lss_arena *arena;
    lss_error *err;
} parser;

/* The height is limited, so that whatever walks a tree may recurse. */
typedef struct {
    lss_expr expr;
    size_t height;
} node;

static void advance(parser *p)
{
    p->consumed = p->token.end;
    p->token = lss_token_next(p->text, p->consumed);
}

static bool accept(parser *p, const char *symbol)
{
    const bool found = lss_token_is(p->text, p->token, symbol);
    if (found)
        advance(p);
    return found;
}

static bool comes_second(const parser *p, const char *symbol)
{
    return lss_token_is(p->text, lss_token_next(p->text, p->token.end), symbol);
}

static node *refuse(const parser *p, const char *why)
{
    const lss_expr place = {.source = p->text, .start = p->token.start, .end = p->token.end};
    (void)LSS_FAIL_AT(p->err, &place, "%s", why);
    return NULL;
}

static node *too_deep(const parser *p)
{
    _Static_assert(LSS_MAX_FORMULA_DEPTH == 100, "the message states the limit");
    return refuse(p, "the formula is nested more than 100 deep");
}

/* Explains a token that cannot follow a complete expression. */
static node *unexpected(const parser *p, const char *otherwise)
{
    if (p->token.type == LSS_TOKEN_END)
        return refuse(p, otherwise);
    if (p->token.type != LSS_TOKEN_SYMBOL)
        return refuse(p, "an operator such as + is missing here; a column name with spaces or a "
                         "leading digit needs backticks, as in `body mass`");
    if (lss_token_is(p->text, p->token, ")"))
        return refuse(p, "this ) closes nothing");
    if (lss_token_is(p->text, p->token, "$"))
        return refuse(p, "name the column alone, without its table and $");
    if (lss_token_is(p->text, p->token, "~"))
        return refuse(p, "a formula has one ~; give each parameter a formula of its own");
    return refuse(p, "this character cannot stand here; a column name that has it needs backticks");
}

static node *make(parser *p, lss_expr_type type, const char *name, size_t start)
{
    node *made = name ? LSS_NEW(p->arena, node, 1) : NULL;
    if (made)
        made->expr = (lss_expr){
            .type = type, .name = name, .source = p->text, .start = start, .end = p->consumed};
    return made;
}

/* Appends an argument, and extends the call over all that has been read. */
static node *append(parser *p, node *call, const node *argument)
{
    if (!call || !argument)
        return NULL;
    lss_expr *expr = &call->expr;
    expr->arguments =
        lss_arena_extend(p->arena, expr->arguments, expr->n_arguments, sizeof(const lss_expr *));
    if (!expr->arguments)
        return NULL;
    expr->arguments[expr->n_arguments++] = &argument->expr;
    expr->end = p->consumed;
    if (call->height <= argument->height)
        call->height = argument->height + 1;
    return call->height > LSS_MAX_FORMULA_DEPTH ? too_deep(p) : call;
}

static node *wrap(parser *p, const char *symbol, size_t start, const node *operand)
{
    return operand ? append(p, make(p, LSS_EXPR_CALL, symbol, start), operand) : NULL;
}

static node *close_bracket(parser *p, node *inside)
{
    if (inside && !accept(p, ")"))
        return unexpected(p, "a ) is missing");
    if (inside)
        inside->expr.end = p->consumed;
    return inside;
}

static node *parse_expression(parser *p, int weakest);

static node *parse_word(parser *p, lss_expr_type type)
{
    const lss_token token = p->token;
    advance(p);
    return make(p, type, lss_token_text(p->text, token, p->arena), token.start);
}

/* graph=../maps/edges-2003.csv is no expression, so a file name runs to the argument's end. */
static node *parse_path(parser *p)
{
    p->token.end = p->token.start + strcspn(p->text + p->token.start, ",)");
    while (p->token.end > p->token.start && p->text[p->token.end - 1] == ' ')
        p->token.end--;
    p->token.type = LSS_TOKEN_NAME;
    return parse_word(p, LSS_EXPR_STRING);
}

static node *parse_argument(parser *p)
{
    if (p->token.type != LSS_TOKEN_NAME || !comes_second(p, "="))
        return parse_expression(p, 1);
    const char *keyword = lss_token_text(p->text, p->token, p->arena);
    if (!keyword)
        return NULL;
    advance(p);
    advance(p);
    const bool is_path = strcmp(keyword, "graph") == 0 && p->token.type != LSS_TOKEN_STRING &&
                         p->token.type != LSS_TOKEN_BACKTICKED;
    node *value = is_path ? parse_path(p) : parse_expression(p, 1);
    if (value)
        value->expr.keyword = keyword;
    return value;
}

static node *parse_call(parser *p)
{
    node *call = parse_word(p, LSS_EXPR_CALL);
    advance(p);
    if (call && strcmp(call->expr.name, "la") == 0)
        accept(p, "~"); /* bamlss writes la(~x1 + x2). */
    if (!lss_token_is(p->text, p->token, ")")) {
        do
            call = call ? append(p, call, parse_argument(p)) : NULL;
        while (call && accept(p, ","));
    }
    return close_bracket(p, call);
}

static node *parse_number(parser *p)
{
    const lss_token token = p->token;
    double value = 0;
    if (!lss_number_parse(p->text + token.start, token.end - token.start, &value) ||
        !isfinite(value))
        return refuse(p, "this number is too large");
    node *number = parse_word(p, LSS_EXPR_NUMBER);
    if (number)
        number->expr.number = value;
    return number;
}

static node *parse_operand(parser *p)
{
    const size_t start = p->token.start;
    if (accept(p, "("))
        return close_bracket(p, wrap(p, "(", start, parse_expression(p, 1)));
    if (accept(p, "-"))
        return wrap(p, "-", start, parse_expression(p, LSS_PRECEDENCE_POWER));
    if (accept(p, "+"))
        return parse_expression(p, LSS_PRECEDENCE_POWER);
    if (accept(p, "!"))
        return wrap(p, "!", start, parse_expression(p, LSS_PRECEDENCE_NOT));
    if (accept(p, "."))
        return make(p, LSS_EXPR_DOT, ".", start);
    switch (p->token.type) {
    case LSS_TOKEN_NUMBER:
        return parse_number(p);
    case LSS_TOKEN_STRING:
        return parse_word(p, LSS_EXPR_STRING);
    case LSS_TOKEN_NAME:
        return comes_second(p, "(") ? parse_call(p) : parse_word(p, LSS_EXPR_NAME);
    case LSS_TOKEN_BACKTICKED:
        return parse_word(p, LSS_EXPR_NAME);
    case LSS_TOKEN_UNCLOSED:
        return refuse(p, "this quote is never closed");
    case LSS_TOKEN_END:
        return refuse(p, "the formula ends where a column or a term should follow");
    default:
        return refuse(p, "a column or a term is missing here");
    }
}

/* The next token as an operator, with ** && || as ^ & |. */
static const char *next_operator(const parser *p, char symbol[5])
{
    const size_t length = p->token.type == LSS_TOKEN_SYMBOL ? p->token.end - p->token.start : 0;
    memcpy(symbol, p->text + p->token.start, length);
    symbol[length] = '\0';
    if (symbol[0] == '&' || symbol[0] == '|')
        symbol[1] = '\0';
    return strcmp(symbol, "**") == 0 ? "^" : symbol;
}

static node *parse_operation(parser *p, node *left, const char *symbol, int precedence)
{
    const size_t start = p->token.start;
    advance(p);
    const node *right =
        parse_expression(p, precedence == LSS_PRECEDENCE_POWER ? precedence : precedence + 1);
    if (!right)
        return NULL;
    if (precedence != LSS_PRECEDENCE_SUM)
        return append(p, wrap(p, lss_arena_text(p->arena, symbol), left->expr.start, left), right);
    node *sum = lss_expr_is(&left->expr, "+") ? left : wrap(p, "+", left->expr.start, left);
    return append(p, sum, symbol[0] == '-' ? wrap(p, "-", start, right) : right);
}

static node *parse_expression(parser *p, int weakest)
{
    node *left = ++p->depth > LSS_MAX_FORMULA_DEPTH ? too_deep(p) : parse_operand(p);
    while (left) {
        char buffer[5];
        const char *symbol = next_operator(p, buffer);
        const int precedence = lss_operator_precedence(symbol);
        if (precedence < weakest)
            break;
        left = parse_operation(p, left, symbol, precedence);
    }
    p->depth--;
    return left;
}

static lss_status begin(parser *p, const char *text, lss_arena *arena, lss_error *err)
{
    if (strlen(text) > LSS_MAX_FORMULA_LENGTH)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the formula is longer than %d bytes; a dot stands for all other columns",
                        LSS_MAX_FORMULA_LENGTH);
    *p = (parser){.text = lss_arena_text(arena, text), .arena = arena, .err = err};
    if (!p->text)
        return LSS_OUT_OF_MEMORY(err);
    advance(p);
    return LSS_OK;
}

static lss_status finish(parser *p, const node *last, const lss_expr **expr)
{
    if (last && p->token.type != LSS_TOKEN_END)
        last = unexpected(p, "");
    if (p->arena->failed)
        return LSS_OUT_OF_MEMORY(p->err);
    *expr = last ? &last->expr : NULL;
    return last ? LSS_OK : LSS_ERROR_DATA;
}

lss_status lss_expr_parse(const char *text, lss_arena *arena, const lss_expr **expr, lss_error *err)
{
    parser p;
    const lss_status status = begin(&p, text, arena, err);
    return status == LSS_OK ? finish(&p, parse_expression(&p, 1), expr) : status;
}

static node *parse_sides(parser *p, lss_formula *formula)
{
    if (p->token.type == LSS_TOKEN_NAME && comes_second(p, ":")) {
        formula->parameter = lss_token_text(p->text, p->token, p->arena);
        advance(p);
        advance(p);
    }
    if (!accept(p, "~")) {
        const node *left = parse_expression(p, 1);
        if (!left)
            return NULL;
        formula->left = &left->expr;
        if (p->token.type == LSS_TOKEN_END || lss_token_is(p->text, p->token, "="))
            return refuse(p, "the formula needs a ~, as in 'y ~ x' or 'sigma ~ x'");
        if (!accept(p, "~"))
            return unexpected(p, "");
    }
    return parse_expression(p, 1);
}

lss_status lss_formula_parse(const char *text, lss_arena *arena, lss_formula *formula,
                             lss_error *err)
{
    parser p;
    const lss_status status = begin(&p, text, arena, err);
    if (status != LSS_OK)
        return status;
    *formula = (lss_formula){.text = p.text};
    return finish(&p, parse_sides(&p, formula), &formula->right);
}
