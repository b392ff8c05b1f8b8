/* Writing and reading JSON with cJSON. Doubles keep every bit, and a failure is remembered, so a
 * function handles all its fields and checks once. */
#ifndef LSS_CORE_JSON_H
#define LSS_CORE_JSON_H

#include "core/base/arena.h"

#include <cjson/cJSON.h>

enum { LSS_MAX_JSON_BYTES = 1 << 30 }; /**< Of a file. */

/** Start with `{0}`. Each function adds to `parent` under `key`, or to an array if `key` is NULL.
 *  After a failure the writers accept the NULL parents that follow from it. */
typedef struct lss_json_writer {
    bool failed;
} lss_json_writer;

cJSON *lss_json_add_object(lss_json_writer *out, cJSON *parent, const char *key);
cJSON *lss_json_add_array(lss_json_writer *out, cJSON *parent, const char *key);
void lss_json_add_flag(lss_json_writer *out, cJSON *parent, const char *key, bool value);
void lss_json_add_text(lss_json_writer *out, cJSON *parent, const char *key, const char *text);
void lss_json_add_copy(lss_json_writer *out, cJSON *parent, const char *key, const cJSON *item);
/** A value that is not finite becomes null. The two kinds of list are packed as text, so they can
 *  be read only after the document is printed and parsed. */
void lss_json_add_number(lss_json_writer *out, cJSON *parent, const char *key, double value);
void lss_json_add_numbers(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                          const double *values);
void lss_json_add_counts(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                         const size_t *values);
void lss_json_add_texts(lss_json_writer *out, cJSON *parent, const char *key, size_t count,
                        const char *const *texts);

/** The document as text, to be released with free; NULL if memory runs out. A byte b that is not
 *  UTF-8 is written as the escape of U+DC00 + b, which lss_json_parse turns back. */
char *lss_json_print(const cJSON *document);

/** Start with `{arena, err, LSS_OK}`. A missing or mistyped field sets `status` and names the key.
 *  From then on every getter returns 0 or NULL. Texts and arrays are copied into the arena.
 *  With a NULL key, a getter reads `parent` itself: an entry of an array. */
typedef struct lss_json_reader {
    lss_arena *arena;
    lss_error *err;
    lss_status status;
} lss_json_reader;

/** Whether nothing has failed so far, allocations in the arena included. */
bool lss_json_ok(lss_json_reader *in);

/** Whether the field is there and not null. */
bool lss_json_has(const cJSON *parent, const char *key);
const cJSON *lss_json_object(lss_json_reader *in, const cJSON *parent, const char *key);
const cJSON *lss_json_array(lss_json_reader *in, const cJSON *parent, const char *key,
                            size_t *count);
bool lss_json_flag(lss_json_reader *in, const cJSON *parent, const char *key);
const char *lss_json_text(lss_json_reader *in, const cJSON *parent, const char *key);
/** A finite number. */
double lss_json_number(lss_json_reader *in, const cJSON *parent, const char *key);
/** A finite number, or `fallback` for null or an absent key. */
double lss_json_number_or(lss_json_reader *in, const cJSON *parent, const char *key,
                          double fallback);
/** A whole number below `limit`. */
size_t lss_json_count(lss_json_reader *in, const cJSON *parent, const char *key, size_t limit);
/** Exactly `count` finite numbers. */
double *lss_json_numbers(lss_json_reader *in, const cJSON *parent, const char *key, size_t count);
/** The same, with NAN for null. */
double *lss_json_numbers_or_gaps(lss_json_reader *in, const cJSON *parent, const char *key,
                                 size_t count);
/** Whole numbers below `limit`, as many as there are. */
size_t *lss_json_counts(lss_json_reader *in, const cJSON *parent, const char *key, size_t limit,
                        size_t *count);
const char **lss_json_texts(lss_json_reader *in, const cJSON *parent, const char *key,
                            size_t *count);

/** Fails, naming `key`, unless `holds`. */
void lss_json_require(lss_json_reader *in, bool holds, const char *key);

/** Parses a document within the limit on depth; the error has the line. Free with cJSON_Delete. */
lss_status lss_json_parse(const char *text, size_t length, cJSON **document, lss_error *err);

lss_status lss_json_read_file(const char *path, cJSON **document, lss_error *err);

/** Writes a temporary file, flushes it to the disk and renames it, so a failure leaves an earlier
 *  file whole. A link is followed, and a device or a pipe is written directly. */
lss_status lss_json_write_file(const cJSON *document, const char *path, lss_error *err);

#endif
