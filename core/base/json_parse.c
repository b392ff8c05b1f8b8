/* Text to a cJSON tree. cJSON's own parser writes a global, follows the locale, and cannot tell
 * a lack of memory from a syntax error. */
#include "core/base/json.h"

#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/base/text.h"
#include "core/base/utf8.h"

#include <stdlib.h>
#include <string.h>

typedef struct parser {
    const char *at, *end;
    size_t line;
    lss_buffer text; /* The string that was read last. */
    lss_error *err;
    lss_status status;
} parser;

static bool refuse(parser *p, const char *expected)
{
    if (p->status == LSS_OK)
        p->status =
            LSS_FAIL(p->err, LSS_ERROR_DATA, "line %zu: %s: expected %s", p->line,
                     p->at < p->end ? "not valid JSON" : "the JSON ends too soon", expected);
    return false;
}

static bool allocated(parser *p, bool done)
{
    if (!done && p->status == LSS_OK)
        p->status = LSS_OUT_OF_MEMORY(p->err);
    return done;
}

static bool looking_at(const parser *p, const char *characters)
{
    return p->at < p->end && *p->at && strchr(characters, *p->at);
}

static void skip_space(parser *p)
{
    while (looking_at(p, " \t\r\n"))
        p->line += *p->at++ == '\n';
}

static bool take(parser *p, const char *word)
{
    const size_t length = strlen(word);
    if ((size_t)(p->end - p->at) < length || memcmp(p->at, word, length) != 0)
        return false;
    p->at += length;
    return true;
}

static bool take_token(parser *p, const char *token)
{
    skip_space(p);
    return take(p, token);
}

static bool take_code(parser *p, uint32_t *code)
{
    if (!take(p, "\\u"))
        return false;
    *code = 0;
    for (int i = 0; i < 4; i++) {
        if (!looking_at(p, "0123456789abcdefABCDEF"))
            return false;
        const uint32_t digit = (unsigned char)*p->at++;
        *code = 16 * *code + (digit <= '9' ? digit - '0' : (digit | 0x20) - 'a' + 10);
    }
    return true;
}

static bool read_escape(parser *p)
{
    static const char names[] = "\"\\/bfnrt", meanings[] = "\"\\/\b\f\n\r\t";
    const char *name = p->end - p->at > 1 && p->at[1] ? strchr(names, p->at[1]) : NULL;
    if (name) {
        lss_buffer_append(&p->text, &meanings[name - names], 1);
        p->at += 2;
        return true;
    }
    uint32_t code = 0, low = 0;
    if (!take_code(p, &code) || code == 0)
        return refuse(p, "an escape such as \\n or \\u00e4");
    if (code >= 0xD800 && code < 0xDC00) {
        if (!take_code(p, &low) || low < 0xDC00 || low > 0xDFFF)
            return refuse(p, "the second half of a surrogate pair");
        code = 0x10000 + ((code - 0xD800) << 10) + (low - 0xDC00);
    }
    char bytes[4];
    lss_buffer_append(&p->text, bytes, lss_utf8_encode(code, bytes));
    return true;
}

static bool read_string(parser *p)
{
    if (!take_token(p, "\""))
        return refuse(p, "a name in double quotes");
    p->text.length = 0;
    for (;;) {
        const char *start = p->at;
        while (p->at < p->end && *p->at != '"' && *p->at != '\\' && (unsigned char)*p->at >= ' ')
            p->at++;
        lss_buffer_append(&p->text, start, (size_t)(p->at - start));
        if (take(p, "\""))
            return allocated(p, !p->text.failed);
        if (!looking_at(p, "\\"))
            return refuse(p, "a closing quote");
        if (!read_escape(p))
            return false;
    }
}

static cJSON *read_number(parser *p)
{
    const char *start = p->at;
    while (looking_at(p, "0123456789.-+eE"))
        p->at++;
    double value = 0;
    if (p->at > start && lss_number_parse(start, (size_t)(p->at - start), &value))
        return cJSON_CreateNumber(value);
    refuse(p, "a value");
    return NULL;
}

static cJSON *read_value(parser *p, size_t depth);

static bool read_member(parser *p, cJSON *parent, size_t depth)
{
    char *key = NULL;
    if (cJSON_IsObject(parent)) {
        if (!read_string(p) || !(take_token(p, ":") || refuse(p, "a colon")))
            return false;
        key = strdup(p->text.data);
        if (!allocated(p, key))
            return false;
    }
    cJSON *item = read_value(p, depth);
    const bool added = item && (key ? cJSON_AddItemToObject(parent, key, item)
                                    : cJSON_AddItemToArray(parent, item));
    if (!added)
        cJSON_Delete(item);
    free(key);
    return allocated(p, added);
}

static cJSON *read_members(parser *p, cJSON *parent, const char *closing, size_t depth)
{
    if (depth >= LSS_MAX_JSON_DEPTH)
        p->status =
            LSS_FAIL(p->err, LSS_ERROR_DATA, "line %zu: the JSON is nested more than %d deep",
                     p->line, LSS_MAX_JSON_DEPTH);
    else if (parent && take_token(p, closing))
        return parent;
    while (parent && p->status == LSS_OK && read_member(p, parent, depth + 1)) {
        if (take_token(p, closing))
            return parent;
        if (!take(p, ","))
            refuse(p, "a comma or a closing bracket");
    }
    cJSON_Delete(parent);
    return NULL;
}

static cJSON *read_value(parser *p, size_t depth)
{
    skip_space(p);
    cJSON *item = NULL;
    if (take(p, "{"))
        item = read_members(p, cJSON_CreateObject(), "}", depth);
    else if (take(p, "["))
        item = read_members(p, cJSON_CreateArray(), "]", depth);
    else if (looking_at(p, "\""))
        item = read_string(p) ? cJSON_CreateString(p->text.data) : NULL;
    else if (take(p, "true"))
        item = cJSON_CreateTrue();
    else if (take(p, "false"))
        item = cJSON_CreateFalse();
    else if (take(p, "null"))
        item = cJSON_CreateNull();
    else
        item = read_number(p);
    allocated(p, item);
    return item;
}

lss_status lss_json_parse(const char *text, size_t length, cJSON **document, lss_error *err)
{
    parser p = {.at = text, .end = text + length, .line = 1, .err = err};
    take(&p, "\xEF\xBB\xBF");
    *document = read_value(&p, 0);
    skip_space(&p);
    if (*document && p.at < p.end) {
        refuse(&p, "the end of the file");
        cJSON_Delete(*document);
        *document = NULL;
    }
    free(p.text.data);
    return p.status;
}
