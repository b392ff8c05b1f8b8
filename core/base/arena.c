#include "core/base/arena.h"

#include "core/base/text.h"

#include <stdint.h>
#include <stdlib.h>
#include <string.h>

/* Each allocation is its own block of the heap, so that sanitizers see its bounds. */
typedef struct lss_allocation {
    _Alignas(max_align_t) struct lss_allocation *older;
    struct lss_allocation *newer;
    size_t bytes;
} allocation;

static bool too_large(size_t count, size_t size)
{
    return size > 0 && count > (PTRDIFF_MAX / 4) / size;
}

void *lss_arena_allocate(lss_arena *arena, size_t count, size_t size)
{
    allocation *block = too_large(count, size) ? NULL : calloc(1, sizeof *block + count * size);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    block->bytes = count * size;
    block->older = arena->newest;
    if (arena->newest)
        arena->newest->newer = block;
    arena->newest = block;
    return block + 1;
}

double *lss_arena_aligned(lss_arena *arena, size_t count)
{
    const size_t line = 64 / sizeof(double);
    double *room = LSS_NEW(arena, double, count < SIZE_MAX - line ? count + line : count);
    return room ? room + (line - (uintptr_t)room / sizeof *room % line) : NULL;
}

void *lss_arena_copy(lss_arena *arena, const void *items, size_t count, size_t size)
{
    void *copy = lss_arena_allocate(arena, count, size);
    if (copy && count > 0)
        memcpy(copy, items, count * size);
    return copy;
}

void *lss_arena_extend(lss_arena *arena, void *items, size_t count, size_t size)
{
    if (!items)
        return lss_arena_allocate(arena, count + 4, size);
    allocation *block = (allocation *)items - 1;
    if (count < block->bytes / size)
        return items;
    const size_t bytes = (2 * count + 1) * size;
    block = too_large(count, size) ? NULL : realloc(block, sizeof *block + bytes);
    if (!block) {
        arena->failed = true;
        return NULL;
    }
    memset((char *)(block + 1) + block->bytes, 0, bytes - block->bytes);
    block->bytes = bytes;
    if (block->older)
        block->older->newer = block;
    *(block->newer ? &block->newer->older : &arena->newest) = block;
    return block + 1;
}

char *lss_arena_text(lss_arena *arena, const char *text)
{
    return LSS_COPY(arena, char, text, strlen(text) + 1);
}

char *lss_arena_format(lss_arena *arena, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = lss_format_list(NULL, 0, format, arguments) + 1;
    va_end(arguments);
    char *text = LSS_NEW(arena, char, size);
    if (text) {
        va_start(arguments, format);
        lss_format_list(text, size, format, arguments);
        va_end(arguments);
    }
    return text;
}

void lss_arena_adopt(lss_arena *to, lss_arena *from)
{
    to->failed |= from->failed;
    if (from->newest) {
        allocation *oldest = from->newest;
        while (oldest->older)
            oldest = oldest->older;
        oldest->older = to->newest;
        if (to->newest)
            to->newest->newer = oldest;
        to->newest = from->newest;
    }
    *from = (lss_arena){0};
}

void lss_arena_free(lss_arena *arena)
{
    allocation *block = arena->newest;
    *arena = (lss_arena){0};
    while (block) {
        allocation *older = block->older;
        free(block);
        block = older;
    }
}
