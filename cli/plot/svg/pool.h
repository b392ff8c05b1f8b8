/* Memory that is released all at once, and texts that grow in it. Pictures and reports are
 * finished in memory before their file is opened, so running out of it simply ends the program,
 * with a message and status 1. No function here returns NULL. */
#ifndef CLI_POOL_H
#define CLI_POOL_H

#include "job.h"

/** Start with `{0}`. */
typedef struct cli_pool {
    union cli_block *last;
} cli_pool;

void cli_pool_free(cli_pool *pool);

/** Zeroed memory. */
void *cli_pool_take(cli_pool *pool, size_t count, size_t size) __attribute__((returns_nonnull));
#define CLI_NEW(pool, type, count) ((type *)cli_pool_take(pool, count, sizeof(type)))

const char *cli_format(cli_pool *pool, const char *format, ...) CLI_PRINTF(2, 3);

typedef struct cli_text {
    cli_pool *pool;
    char *data; /**< Always terminated. */
    size_t length, capacity;
} cli_text;

cli_text cli_text_start(cli_pool *pool);
void cli_append(cli_text *text, const char *format, ...) CLI_PRINTF(2, 3);

#endif
