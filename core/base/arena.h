/* An arena owns allocations that end together. A failure is remembered, so a set-up function
 * allocates all it needs and checks once, before it uses any of it. A zeroed arena is empty.
 * An arena belongs to one thread at a time. */
#ifndef LSS_CORE_ARENA_H
#define LSS_CORE_ARENA_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef struct lss_arena {
    struct lss_allocation *newest;
    bool failed;
} lss_arena;

/** Zeroed memory for `count` items, which may be 0; NULL on failure or overflow. */
void *lss_arena_allocate(lss_arena *arena, size_t count, size_t size);
#define LSS_NEW(arena, type, count) ((type *)lss_arena_allocate(arena, count, sizeof(type)))

/** Zeroed numbers that start on a line of the cache, which suits vector instructions. */
double *lss_arena_aligned(lss_arena *arena, size_t count);

void *lss_arena_copy(lss_arena *arena, const void *items, size_t count, size_t size);
#define LSS_COPY(arena, type, items, count)                                                        \
    ((type *)lss_arena_copy(arena, items, count, sizeof(type)))

/** Makes room for item number `count` of an array of this arena that starts as NULL, and returns
 *  the array, which may have moved; NULL on failure, when the old one stays valid. New items are
 *  zero. Cost: amortised O(1). */
void *lss_arena_extend(lss_arena *arena, void *items, size_t count, size_t size);

char *lss_arena_text(lss_arena *arena, const char *text);
char *lss_arena_format(lss_arena *arena, const char *format, ...) LSS_PRINTF(2, 3);

/** Moves everything that `from` owns to `to`. */
void lss_arena_adopt(lss_arena *to, lss_arena *from);

/** Frees everything, and leaves the arena empty. It may itself lie in the memory that it owns. */
void lss_arena_free(lss_arena *arena);

static inline lss_status lss_arena_status(const lss_arena *arena, lss_error *err)
{
    return arena->failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

#endif
