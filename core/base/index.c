#include "core/base/index.h"

#include <string.h>

typedef struct lss_index_slot {
    uint64_t hash;
    const char *text; /* NULL for a number, which its hash identifies. */
    size_t successor; /* The position plus 1, so that a zeroed slot reads as LSS_NO_CODE. */
} slot;

/* One-to-one, and every bit reaches the low ones. */
static uint64_t scramble(uint64_t bits)
{
    bits = (bits ^ (bits >> 32)) * 0x9e3779b97f4a7c15U;
    bits = (bits ^ (bits >> 29)) * 0xbf58476d1ce4e5b9U;
    return bits ^ (bits >> 32);
}

static slot text_key(const char *text, size_t position)
{
    uint64_t hash = 0;
    for (const char *c = text; *c; c++)
        hash = (hash ^ (unsigned char)*c) * 0x100000001b3U;
    return (slot){scramble(hash), text, position + 1};
}

static slot number_key(double number, size_t position)
{
    uint64_t bits = 0;
    if (number != 0)
        memcpy(&bits, &number, sizeof bits);
    return (slot){scramble(bits), NULL, position + 1};
}

static bool same_key(const slot *a, const slot *b)
{
    return a->hash == b->hash &&
           (a->text && b->text ? strcmp(a->text, b->text) == 0 : a->text == b->text);
}

static slot *probe(const lss_index *index, const slot *key)
{
    size_t at = key->hash & (index->capacity - 1);
    while (index->slots[at].successor && !same_key(&index->slots[at], key))
        at = (at + 1) & (index->capacity - 1);
    return &index->slots[at];
}

static size_t find(const lss_index *index, slot key)
{
    const size_t successor = index->capacity ? probe(index, &key)->successor : 0;
    return successor ? successor - 1 : LSS_NO_CODE;
}

static void set(lss_index *index, lss_arena *arena, slot key)
{
    if (2 * index->count >= index->capacity) {
        lss_index larger = {index->count, index->capacity ? 4 * index->capacity : 16, NULL};
        larger.slots = LSS_NEW(arena, slot, larger.capacity);
        if (!larger.slots)
            return;
        for (size_t i = 0; i < index->capacity; i++)
            if (index->slots[i].successor)
                *probe(&larger, &index->slots[i]) = index->slots[i];
        *index = larger;
    }
    slot *place = probe(index, &key);
    index->count += !place->successor;
    *place = key;
}

size_t lss_index_find(const lss_index *index, const char *text)
{
    return find(index, text_key(text, 0));
}

size_t lss_index_find_number(const lss_index *index, double number)
{
    return find(index, number_key(number, 0));
}

void lss_index_set(lss_index *index, lss_arena *arena, const char *text, size_t position)
{
    set(index, arena, text_key(text, position));
}

void lss_index_set_number(lss_index *index, lss_arena *arena, double number, size_t position)
{
    set(index, arena, number_key(number, position));
}
