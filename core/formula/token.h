/* The words of a formula. */
#ifndef LSS_CORE_TOKEN_H
#define LSS_CORE_TOKEN_H

#include "core/base/arena.h"

typedef enum lss_token_type {
    LSS_TOKEN_END,
    LSS_TOKEN_NUMBER,
    LSS_TOKEN_NAME,
    LSS_TOKEN_BACKTICKED,
    LSS_TOKEN_STRING,
    LSS_TOKEN_UNCLOSED, /**< A quote without its partner. */
    LSS_TOKEN_SYMBOL    /**< An operator, a bracket or any other character. */
} lss_token_type;

/** Bytes start to end - 1 of the formula. */
typedef struct lss_token {
    lss_token_type type;
    size_t start, end;
} lss_token;

/** The first token at or after byte `from`. */
lss_token lss_token_next(const char *text, size_t from);

bool lss_token_is(const char *text, lss_token token, const char *symbol);

/** The token's text without quotes and escapes. NULL on failure. */
const char *lss_token_text(const char *text, lss_token token, lss_arena *arena);

/** How tightly the binary operator of this name binds, from 1; or 0 if there is none. */
int lss_operator_precedence(const char *symbol);

enum { LSS_PRECEDENCE_NOT = 3, LSS_PRECEDENCE_SUM = 5, LSS_PRECEDENCE_POWER = 9 };

#endif
