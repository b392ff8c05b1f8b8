/* A hash table from texts, or from numbers, to positions. */
#ifndef LSS_CORE_INDEX_H
#define LSS_CORE_INDEX_H

#include "core/table/dictionary.h"

/** Zeroed, it is empty. Every operation takes constant time on average. */
typedef struct lss_index {
    size_t count, capacity;
    struct lss_index_slot *slots;
} lss_index;

/** The position that was set for a key, or LSS_NO_CODE. 0 and -0 are one key. */
size_t lss_index_find(const lss_index *index, const char *text);
size_t lss_index_find_number(const lss_index *index, double number);

/** Adds or replaces a key. `text` is borrowed. A failure shows in the arena. */
void lss_index_set(lss_index *index, lss_arena *arena, const char *text, size_t position);
void lss_index_set_number(lss_index *index, lss_arena *arena, double number, size_t position);

#endif
