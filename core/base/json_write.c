/* Building a document, and printing it. cJSON's own printer rounds doubles, follows the locale and
 * passes on bytes that are not UTF-8, so only its tree is used. */
#include "core/base/json.h"

#include "core/base/number.h"
#include "core/base/text.h"
#include "core/base/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static cJSON *attach(lss_json_writer *out, cJSON *parent, const char *key, cJSON *item)
{
    if (parent && item &&
        (key ? cJSON_AddItemToObject(parent, key, item) : cJSON_AddItemToArray(parent, item)))
        return item;
    cJSON_Delete(item);
    out->failed = true;
    return NULL;
}

cJSON *lss_json_add_object(lss_json_writer *out, cJSON *parent, const char *key)
{
    return attach(out, parent, key, cJSON_CreateObject());
}

cJSON *lss_json_add_array(lss_json_writer *out, cJSON *parent, const char *key)
{
    return attach(out, parent, key, cJSON_CreateArray());
}

void lss_json_add_copy(lss_json_writer *out, cJSON *parent, const char *key, const cJSON *item)
{
    attach(out, parent, key, cJSON_Duplicate(item, true));
}

void lss_json_add_flag(lss_json_writer *out, cJSON *parent, const char *key, bool value)
{
    attach(out, parent, key, cJSON_CreateBool(value));
}

void lss_json_add_text(lss_json_writer *out, cJSON *parent, const char *key, const char *text)
{
    attach(out, parent, key, text ? cJSON_CreateString(text) : cJSON_CreateNull());
}

void lss_json_add_number(lss_json_writer *out, cJSON *parent, const char *key, double value)
{
    attach(out, parent, key, isfinite(value) ? cJSON_CreateNumber(value) : cJSON_CreateNull());
}

static void append(lss_buffer *buffer, const char *text)
{
    lss_buffer_append(buffer, text, strlen(text));
}

static void print_number(lss_buffer *buffer, double value)
{
    char text[LSS_NUMBER_SIZE];
    if (isfinite(value))
        lss_buffer_append(buffer, text, lss_number_format(value, text));
    else
        append(buffer, "null");
}

/* A node for each number would take four times the memory of their text. */
static void add_packed(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                       const double *numbers, const size_t *counts)
{
    lss_buffer buffer = {0};
    append(&buffer, "[");
    for (size_t i = 0; i < count && (numbers || counts); i++) {
        append(&buffer, i > 0 ? "," : "");
        print_number(&buffer, numbers ? numbers[i] : (double)counts[i]);
    }
    append(&buffer, "]");
    attach(out, parent, key, buffer.failed ? NULL : cJSON_CreateRaw(buffer.data));
    free(buffer.data);
}

void lss_json_add_numbers(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                          const double *values)
{
    add_packed(out, parent, key, count, values, NULL);
}

void lss_json_add_counts(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                         const size_t *values)
{
    add_packed(out, parent, key, count, NULL, values);
}

void lss_json_add_texts(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                        const char *const *texts)
{
    cJSON *array = lss_json_add_array(out, parent, key);
    for (size_t i = 0; i < count && array; i++)
        lss_json_add_text(out, array, NULL, texts[i]);
}

static void print_text(lss_buffer *buffer, const char *text)
{
    append(buffer, "\"");
    while (*text) {
        uint32_t code = 0;
        const size_t length = lss_utf8_decode(text, &code);
        if (code == '"' || code == '\\')
            lss_buffer_format(buffer, "\\%c", *text);
        else if (!lss_is_printable(code))
            lss_buffer_format(buffer, "\\u%04x", (unsigned)code);
        else
            lss_buffer_append(buffer, text, length);
        text += length;
    }
    append(buffer, "\"");
}

static void print_break(lss_buffer *buffer, size_t depth)
{
    append(buffer, "\n");
    for (size_t i = 0; i < depth; i++)
        append(buffer, "  ");
}

static void print_item(lss_buffer *buffer, const cJSON *item, size_t depth);

/* One member to a line, unless it is an array of plain values. */
static void print_members(lss_buffer *buffer, const cJSON *item, size_t depth)
{
    const bool named = cJSON_IsObject(item);
    const bool spread = item->child && (named || item->child->child);
    append(buffer, named ? "{" : "[");
    for (const cJSON *member = item->child; member; member = member->next) {
        if (spread)
            print_break(buffer, depth + 1);
        if (named) {
            print_text(buffer, member->string);
            append(buffer, ": ");
        }
        print_item(buffer, member, depth + 1);
        append(buffer, member->next ? "," : "");
    }
    if (spread)
        print_break(buffer, depth);
    append(buffer, named ? "}" : "]");
}

static void print_item(lss_buffer *buffer, const cJSON *item, size_t depth)
{
    if (cJSON_IsObject(item) || cJSON_IsArray(item))
        print_members(buffer, item, depth);
    else if (cJSON_IsString(item))
        print_text(buffer, item->valuestring);
    else if (cJSON_IsNumber(item))
        print_number(buffer, item->valuedouble);
    else if (cJSON_IsRaw(item))
        append(buffer, item->valuestring);
    else if (cJSON_IsBool(item))
        append(buffer, cJSON_IsTrue(item) ? "true" : "false");
    else
        append(buffer, "null");
}

char *lss_json_print(const cJSON *document)
{
    lss_buffer buffer = {0};
    print_item(&buffer, document, 0);
    append(&buffer, "\n");
    if (!buffer.failed)
        return buffer.data;
    free(buffer.data);
    return NULL;
}
