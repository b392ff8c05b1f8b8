#include "pool.h"

#include "message.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

typedef union cli_block {
    union cli_block *previous;
    max_align_t alignment;
} block;

void cli_pool_free(cli_pool *pool)
{
    while (pool->last) {
        block *previous = pool->last->previous;
        free(pool->last);
        pool->last = previous;
    }
}

void *cli_pool_take(cli_pool *pool, size_t count, size_t size)
{
    block *taken = count < SIZE_MAX / 2 / size ? calloc(1, sizeof *taken + count * size) : NULL;
    if (!taken) {
        cli_report("", "out of memory");
        exit(EXIT_FAILURE);
    }
    taken->previous = pool->last;
    pool->last = taken;
    return taken + 1;
}

cli_text cli_text_start(cli_pool *pool)
{
    enum { FIRST_CAPACITY = 48 };
    return (cli_text){pool, CLI_NEW(pool, char, FIRST_CAPACITY), 0, FIRST_CAPACITY};
}

CLI_PRINTF(2, 0) static void append(cli_text *text, const char *format, va_list arguments)
{
    va_list again;
    va_copy(again, arguments);
    const size_t room = text->capacity - text->length;
    const int written = vsnprintf(text->data + text->length, room, format, arguments);
    const size_t added = written > 0 ? (size_t)written : 0;
    if (added >= room) {
        text->capacity = 2 * (text->length + added);
        text->data = memcpy(CLI_NEW(text->pool, char, text->capacity), text->data, text->length);
        vsnprintf(text->data + text->length, added + 1, format, again);
    }
    text->length += added;
    va_end(again);
}

void cli_append(cli_text *text, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    append(text, format, arguments);
    va_end(arguments);
}

const char *cli_format(cli_pool *pool, const char *format, ...)
{
    cli_text text = cli_text_start(pool);
    va_list arguments;
    va_start(arguments, format);
    append(&text, format, arguments);
    va_end(arguments);
    return text.data;
}
