#include "core/formula/token.h"

#include <string.h>

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

/* Any character beyond ASCII counts as a letter. */
static bool is_name_part(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) || c == '_' ||
           c == '.' || (unsigned char)c >= 0x80;
}

static size_t number_length(const char *text)
{
    static const char digits[] = "0123456789";
    size_t length = strspn(text, digits);
    if (text[length] == '.')
        length += 1 + strspn(text + length + 1, digits);
    if (text[length] == 'e' || text[length] == 'E') {
        const size_t exponent = length + 1 + (text[length + 1] == '+' || text[length + 1] == '-');
        if (is_digit(text[exponent]))
            length = exponent + strspn(text + exponent, digits);
    }
    return length;
}

static size_t symbol_length(const char *text)
{
    static const char *const long_ones[] = {
        "%in%", "%/%", "%%", "<=", ">=", "==", "!=", "**", "&&", "||"};
    for (size_t i = 0; i < sizeof long_ones / sizeof *long_ones; i++)
        if (strncmp(text, long_ones[i], strlen(long_ones[i])) == 0)
            return strlen(long_ones[i]);
    return 1;
}

static lss_token quoted(const char *text, size_t start)
{
    size_t at = start + 1;
    while (text[at] && text[at] != text[start])
        at += text[at] == '\\' && text[at + 1] ? 2 : 1;
    if (!text[at])
        return (lss_token){LSS_TOKEN_UNCLOSED, start, at};
    return (lss_token){text[start] == '`' ? LSS_TOKEN_BACKTICKED : LSS_TOKEN_STRING, start, at + 1};
}

lss_token lss_token_next(const char *text, size_t from)
{
    const size_t start = from + strspn(text + from, " \t\r\n");
    const char first = text[start];
    if (!first)
        return (lss_token){LSS_TOKEN_END, start, start};
    if (first == '"' || first == '\'' || first == '`')
        return quoted(text, start);
    if (is_digit(first) || (first == '.' && is_digit(text[start + 1])))
        return (lss_token){LSS_TOKEN_NUMBER, start, start + number_length(text + start)};
    if (!is_name_part(first))
        return (lss_token){LSS_TOKEN_SYMBOL, start, start + symbol_length(text + start)};
    size_t end = start;
    while (is_name_part(text[end]))
        end++;
    return (lss_token){LSS_TOKEN_NAME, start, end};
}

bool lss_token_is(const char *text, lss_token token, const char *symbol)
{
    return token.end - token.start == strlen(symbol) &&
           strncmp(text + token.start, symbol, token.end - token.start) == 0;
}

const char *lss_token_text(const char *text, lss_token token, lss_arena *arena)
{
    const size_t quote = token.type == LSS_TOKEN_STRING || token.type == LSS_TOKEN_BACKTICKED;
    char *copy = LSS_NEW(arena, char, token.end - token.start + 1);
    size_t length = 0;
    for (size_t at = token.start + quote; copy && at < token.end - quote; at++) {
        if (quote && text[at] == '\\' && strchr("\\\"'`", text[at + 1]))
            at++;
        copy[length++] = text[at];
    }
    return copy;
}

int lss_operator_precedence(const char *symbol)
{
    static const struct {
        const char *symbol;
        int precedence;
    } operators[] = {{"+", LSS_PRECEDENCE_SUM},
                     {"-", LSS_PRECEDENCE_SUM},
                     {"*", 6},
                     {"/", 6},
                     {"%%", 7},
                     {"%/%", 7},
                     {"%in%", 7},
                     {":", 8},
                     {"^", LSS_PRECEDENCE_POWER},
                     {"<", 4},
                     {">", 4},
                     {"<=", 4},
                     {">=", 4},
                     {"==", 4},
                     {"!=", 4},
                     {"&", 2},
                     {"|", 1}};
    for (size_t i = 0; i < sizeof operators / sizeof *operators; i++)
        if (strcmp(operators[i].symbol, symbol) == 0)
            return operators[i].precedence;
    return 0;
}
