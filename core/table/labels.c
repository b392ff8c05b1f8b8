#include "core/table/labels.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

void lss_labels_add(lss_labels *labels, const char *set, double value, const char *text)
{
    lss_arena *arena = &labels->arena;
    const lss_label label = {lss_arena_text(arena, set), value, lss_arena_text(arena, text)};
    lss_label *items = lss_arena_extend(arena, labels->items, labels->count, sizeof *items);
    if (items)
        labels->items = items;
    if (items && label.set && label.text && !isnan(value))
        items[labels->count++] = label;
    labels->sorted = false;
}

static int compare_labels(const void *left, const void *right)
{
    const lss_label *a = left, *b = right;
    const int order = strcmp(a->set, b->set);
    return order != 0 ? order : (a->value > b->value) - (a->value < b->value);
}

static const lss_label *find(const lss_labels *labels, const char *set, double value)
{
    const lss_label key = {.set = set, .value = value};
    return bsearch(&key, labels->items, labels->count, sizeof key, compare_labels);
}

/* Finds each row's position among the labels, or LSS_GAP. Returns false if one has none. */
static bool find_all(const lss_labels *labels, const char *set, const lss_builder *builder,
                     uint32_t *positions)
{
    for (size_t i = 0; i < builder->count; i++) {
        const double value = builder->numbers[i];
        const lss_label *label = isnan(value) ? NULL : find(labels, set, value);
        if (!label && !isnan(value))
            return false;
        positions[i] = label ? (uint32_t)(label - labels->items) : LSS_GAP;
    }
    return true;
}

bool lss_labels_apply(lss_labels *labels, const char *set, lss_builder *builder)
{
    if (labels->count == 0 || !builder->numbers)
        return false;
    if (!labels->sorted)
        qsort(labels->items, labels->count, sizeof *labels->items, compare_labels);
    labels->sorted = true;
    uint32_t *codes = malloc((builder->capacity + 1) * sizeof *codes);
    uint32_t *code_of = calloc(labels->count, sizeof *code_of); /* First, whether it occurs. */
    builder->arena.failed |= !codes || !code_of;
    const bool complete = codes && code_of && find_all(labels, set, builder, codes);
    if (complete) {
        for (size_t i = 0; i < builder->count; i++)
            if (codes[i] != LSS_GAP)
                code_of[codes[i]] = 1;
        for (size_t k = 0; k < labels->count; k++)
            if (code_of[k])
                code_of[k] =
                    lss_dictionary_add(&builder->texts, &builder->arena, labels->items[k].text,
                                       strlen(labels->items[k].text));
        for (size_t i = 0; i < builder->count; i++)
            codes[i] = codes[i] == LSS_GAP ? LSS_GAP : code_of[codes[i]];
        free(builder->numbers);
        builder->numbers = NULL;
        builder->codes = codes;
    } else {
        free(codes);
    }
    free(code_of);
    return complete;
}
