#include "core/table/dictionary.h"

#include <string.h>

/* FNV-1a, with its better upper half folded down. */
static size_t hash(const char *text, size_t length)
{
    uint64_t h = UINT64_C(14695981039346656037);
    for (size_t i = 0; i < length; i++)
        h = (h ^ (unsigned char)text[i]) * UINT64_C(1099511628211);
    return (size_t)(h ^ (h >> 32));
}

/* Most texts are a few bytes long, for which this beats a call to memcmp. */
static bool same_bytes(const char *a, const char *b, size_t length)
{
    size_t i = 0;
    while (i < length && a[i] == b[i])
        i++;
    return i == length;
}

/* The slot that holds the text, or the free one where it belongs. */
static uint32_t *slot_of(const lss_dictionary *dictionary, const char *text, size_t length)
{
    for (size_t i = hash(text, length);; i++) {
        uint32_t *slot = &dictionary->slots[i & (dictionary->n_slots - 1)];
        if (*slot == 0 || (dictionary->lengths[*slot - 1] == length &&
                           same_bytes(dictionary->texts[*slot - 1], text, length)))
            return slot;
    }
}

uint32_t lss_dictionary_find(const lss_dictionary *dictionary, const char *text, size_t length)
{
    return dictionary->count > 0 ? *slot_of(dictionary, text, length) - 1 : LSS_NO_CODE;
}

static bool grow_slots(lss_dictionary *dictionary, lss_arena *arena)
{
    const size_t n_slots = dictionary->n_slots > 0 ? 2 * dictionary->n_slots : 32;
    uint32_t *slots = LSS_NEW(arena, uint32_t, n_slots);
    if (!slots)
        return false;
    dictionary->slots = slots;
    dictionary->n_slots = n_slots;
    for (uint32_t code = 0; code < dictionary->count; code++)
        *slot_of(dictionary, dictionary->texts[code], dictionary->lengths[code]) = code + 1;
    return true;
}

static bool make_room(lss_dictionary *dictionary, lss_arena *arena, size_t length)
{
    const size_t count = dictionary->count;
    if (count >= LSS_NO_CODE - 1 || length >= UINT32_MAX) {
        arena->failed = true;
        return false;
    }
    const char **texts = lss_arena_extend(arena, dictionary->texts, count, sizeof *texts);
    if (!texts)
        return false;
    dictionary->texts = texts;
    uint32_t *lengths = lss_arena_extend(arena, dictionary->lengths, count, sizeof *lengths);
    if (!lengths)
        return false;
    dictionary->lengths = lengths;
    if (length >= dictionary->n_spare) {
        const size_t size = length + 64 + 4 * count;
        char *spare = LSS_NEW(arena, char, size);
        if (!spare)
            return false;
        dictionary->spare = spare;
        dictionary->n_spare = size;
    }
    return 2 * count < dictionary->n_slots || grow_slots(dictionary, arena);
}

uint32_t lss_dictionary_add(lss_dictionary *dictionary, lss_arena *arena, const char *text,
                            size_t length)
{
    const uint32_t known = lss_dictionary_find(dictionary, text, length);
    if (known != LSS_NO_CODE || !make_room(dictionary, arena, length))
        return known;
    const uint32_t code = (uint32_t)dictionary->count++;
    dictionary->texts[code] = memcpy(dictionary->spare, text, length);
    dictionary->lengths[code] = (uint32_t)length;
    dictionary->spare += length + 1;
    dictionary->n_spare -= length + 1;
    *slot_of(dictionary, text, length) = code + 1;
    return code;
}
