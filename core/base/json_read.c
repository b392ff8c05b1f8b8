/* Typed fields of a document that is not trusted. */
#include "core/base/json.h"

#include <math.h>

static const cJSON *find(const cJSON *parent, const char *key)
{
    if (!key)
        return parent;
    return cJSON_IsObject(parent) ? cJSON_GetObjectItemCaseSensitive(parent, key) : NULL;
}

bool lss_json_ok(lss_json_reader *in)
{
    if (in->status == LSS_OK)
        in->status = lss_arena_status(in->arena, in->err);
    return in->status == LSS_OK;
}

/* Whether all is still well. */
static bool expect(lss_json_reader *in, bool holds, const char *key, const char *fault)
{
    if (lss_json_ok(in) && !holds)
        in->status = key ? LSS_FAIL(in->err, LSS_ERROR_DATA, "the field \"%s\" %s", key, fault)
                         : LSS_FAIL(in->err, LSS_ERROR_DATA, "an entry of a list %s", fault);
    return holds && in->status == LSS_OK;
}

void lss_json_require(lss_json_reader *in, bool holds, const char *key)
{
    expect(in, holds, key, "has a value that is not possible");
}

static const cJSON *field(lss_json_reader *in, const cJSON *parent, const char *key,
                          cJSON_bool (*is_right)(const cJSON *), const char *fault)
{
    const cJSON *item = find(parent, key);
    return expect(in, item, key, "is missing") && expect(in, is_right(item), key, fault) ? item
                                                                                         : NULL;
}

static cJSON_bool is_finite(const cJSON *item)
{
    return cJSON_IsNumber(item) && isfinite(item->valuedouble);
}

static bool is_count(const cJSON *item, size_t limit)
{
    return is_finite(item) && item->valuedouble >= 0 && item->valuedouble < (double)limit &&
           item->valuedouble == floor(item->valuedouble);
}

bool lss_json_has(const cJSON *parent, const char *key)
{
    const cJSON *item = find(parent, key);
    return item && !cJSON_IsNull(item);
}

const cJSON *lss_json_object(lss_json_reader *in, const cJSON *parent, const char *key)
{
    return field(in, parent, key, cJSON_IsObject, "is not an object");
}

const cJSON *lss_json_array(lss_json_reader *in, const cJSON *parent, const char *key,
                            size_t *count)
{
    const cJSON *array = field(in, parent, key, cJSON_IsArray, "is not a list");
    *count = 0;
    for (const cJSON *item = array ? array->child : NULL; item; item = item->next)
        ++*count;
    return array;
}

bool lss_json_flag(lss_json_reader *in, const cJSON *parent, const char *key)
{
    return cJSON_IsTrue(field(in, parent, key, cJSON_IsBool, "is neither true nor false"));
}

const char *lss_json_text(lss_json_reader *in, const cJSON *parent, const char *key)
{
    const cJSON *item = field(in, parent, key, cJSON_IsString, "is not text");
    const char *text = item ? lss_arena_text(in->arena, item->valuestring) : NULL;
    return lss_json_ok(in) ? text : NULL;
}

double lss_json_number(lss_json_reader *in, const cJSON *parent, const char *key)
{
    const cJSON *item = field(in, parent, key, is_finite, "is not a finite number");
    return item ? item->valuedouble : 0;
}

double lss_json_number_or(lss_json_reader *in, const cJSON *parent, const char *key,
                          double fallback)
{
    return lss_json_has(parent, key) ? lss_json_number(in, parent, key) : fallback;
}

size_t lss_json_count(lss_json_reader *in, const cJSON *parent, const char *key, size_t limit)
{
    const cJSON *item = field(in, parent, key, is_finite, "is not a finite number");
    return item && expect(in, is_count(item, limit), key, "is not a whole number in its range")
               ? (size_t)item->valuedouble
               : 0;
}

/* Finds a list and makes room for its entries. NULL unless both succeed. */
static void *open_list(lss_json_reader *in, const cJSON *parent, const char *key, size_t size,
                       const cJSON **first, size_t *count)
{
    const cJSON *array = lss_json_array(in, parent, key, count);
    void *items = array ? lss_arena_allocate(in->arena, *count, size) : NULL;
    *first = items ? array->child : NULL;
    return items;
}

static double *read_numbers(lss_json_reader *in, const cJSON *parent, const char *key, size_t count,
                            bool gaps)
{
    const cJSON *item = NULL;
    size_t found = 0;
    double *values = open_list(in, parent, key, sizeof *values, &item, &found);
    expect(in, found == count, key, "has the wrong number of entries");
    for (size_t i = 0; item; item = item->next, i++) {
        const bool gap = gaps && cJSON_IsNull(item);
        if (expect(in, gap || is_finite(item), key, "has an entry that is not a finite number"))
            values[i] = gap ? NAN : item->valuedouble;
    }
    return in->status == LSS_OK ? values : NULL;
}

double *lss_json_numbers(lss_json_reader *in, const cJSON *parent, const char *key, size_t count)
{
    return read_numbers(in, parent, key, count, false);
}

double *lss_json_numbers_or_gaps(lss_json_reader *in, const cJSON *parent, const char *key,
                                 size_t count)
{
    return read_numbers(in, parent, key, count, true);
}

size_t *lss_json_counts(lss_json_reader *in, const cJSON *parent, const char *key, size_t limit,
                        size_t *count)
{
    const cJSON *item = NULL;
    size_t *values = open_list(in, parent, key, sizeof *values, &item, count);
    for (size_t i = 0; item; item = item->next, i++)
        if (expect(in, is_count(item, limit), key, "has an entry out of its range"))
            values[i] = (size_t)item->valuedouble;
    if (lss_json_ok(in))
        return values;
    *count = 0;
    return NULL;
}

const char **lss_json_texts(lss_json_reader *in, const cJSON *parent, const char *key,
                            size_t *count)
{
    const cJSON *item = NULL;
    const char **texts = open_list(in, parent, key, sizeof *texts, &item, count);
    for (size_t i = 0; item; item = item->next, i++)
        if (expect(in, cJSON_IsString(item), key, "has an entry that is not text"))
            texts[i] = lss_arena_text(in->arena, item->valuestring);
    if (lss_json_ok(in))
        return texts;
    *count = 0;
    return NULL;
}
