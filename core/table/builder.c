#include "core/table/builder.h"

#include "core/table/lookup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

/* A long column would otherwise cost a page fault for every 512 numbers. The advice covers whole
 * pages, so that it does not split the mapping, which realloc could then no longer move. */
static void ask_for_huge_pages(char *array, size_t bytes)
{
#ifdef MADV_HUGEPAGE
    enum { LEAST_BYTES = 4 << 20 };
    const size_t before = (uintptr_t)array % (size_t)sysconf(_SC_PAGESIZE);
    if (bytes >= LEAST_BYTES)
        (void)madvise(array - before, before + bytes, MADV_HUGEPAGE);
#else
    (void)array, (void)bytes;
#endif
}

/* Room that is never written takes no memory, so these arrays are not zeroed as an arena's are. */
static void *resize(lss_builder *builder, void *array, size_t capacity, size_t size)
{
    void *resized = capacity < PTRDIFF_MAX / size ? realloc(array, (capacity + 1) * size) : NULL;
    builder->arena.failed |= !resized;
    if (resized)
        ask_for_huge_pages(resized, (capacity + 1) * size);
    return resized ? resized : array;
}

bool lss_builder_reserve(lss_builder *builder, size_t capacity)
{
    if (capacity > builder->capacity || !(builder->numbers || builder->codes)) {
        if (builder->codes)
            builder->codes = resize(builder, builder->codes, capacity, sizeof *builder->codes);
        else
            builder->numbers = resize(builder, builder->numbers, capacity, sizeof(double));
        builder->capacity = capacity;
    }
    return !builder->arena.failed;
}

static uint32_t code_of_number(lss_builder *builder, double value)
{
    if (isnan(value))
        return LSS_GAP;
    char text[LSS_NUMBER_SIZE];
    const size_t length = lss_number_format(value, text);
    char *point = strchr(text, '.');
    if (point && builder->decimal)
        *point = builder->decimal;
    return lss_dictionary_add(&builder->texts, &builder->arena, text, length);
}

void lss_builder_make_text(lss_builder *builder)
{
    builder->codes = resize(builder, NULL, builder->capacity, sizeof *builder->codes);
    if (!builder->codes)
        return;
    for (size_t i = 0; i < builder->count; i++)
        builder->codes[i] = code_of_number(builder, builder->numbers[i]);
    free(builder->numbers);
    builder->numbers = NULL;
}

void lss_builder_add_number(lss_builder *builder, double value)
{
    if (lss_settings_is_gap_number(builder->settings, value))
        value = NAN;
    if (builder->codes)
        builder->codes[builder->count++] = code_of_number(builder, value);
    else
        builder->numbers[builder->count++] = value;
}

/* Decodes a field that is not yet known as it stands, and returns whether it holds a text. */
static bool decode(lss_builder *builder, const lss_field *field)
{
    lss_buffer *text = &builder->decoded;
    if (lss_settings_is_gap(builder->settings, field->text, field->length))
        return false;
    if (!lss_field_decode(field, text) && builder->garbled == 0)
        builder->garbled = builder->count + 1;
    builder->arena.failed |= text->failed;
    return !text->failed && !lss_settings_is_gap(builder->settings, text->data, text->length);
}

void lss_builder_add_field(lss_builder *builder, const lss_field *field)
{
    uint32_t code = field->escaped
                        ? LSS_NO_CODE
                        : lss_dictionary_find(&builder->texts, field->text, field->length);
    if (code == LSS_NO_CODE && decode(builder, field)) {
        if (!builder->codes)
            lss_builder_make_text(builder);
        code = lss_dictionary_add(&builder->texts, &builder->arena, builder->decoded.data,
                                  builder->decoded.length);
    }
    if (builder->codes)
        builder->codes[builder->count++] = code == LSS_NO_CODE ? LSS_GAP : code;
    else
        builder->numbers[builder->count++] = NAN;
}

void lss_builder_add_cells(lss_builder *builder, size_t count, const lss_cell *cells, size_t stride,
                           const char *window)
{
    for (size_t i = 0; i < count && !builder->arena.failed; i++) {
        if (!builder->codes && builder->settings->n_gap_numbers == 0) {
            double *out = builder->numbers + builder->count;
            for (; i + 1 < count && lss_cell_is_number(cells[i * stride]); i++)
                *out++ = cells[i * stride].number;
            builder->count = (size_t)(out - builder->numbers);
        }
        const lss_cell cell = cells[i * stride];
        if (lss_cell_is_number(cell)) {
            lss_builder_add_number(builder, cell.number);
        } else {
            const lss_field field = lss_cell_field(cell, window);
            lss_builder_add_field(builder, &field);
        }
    }
}

void lss_builder_make_numbers(lss_builder *builder, const double *values)
{
    builder->numbers = resize(builder, NULL, builder->count, sizeof *builder->numbers);
    if (!builder->numbers)
        return;
    for (size_t i = 0; i < builder->count; i++)
        builder->numbers[i] = builder->codes[i] == LSS_GAP ? NAN : values[builder->codes[i]];
    free(builder->codes);
    builder->codes = NULL;
    builder->texts = (lss_dictionary){0};
    const bool failed = builder->arena.failed;
    lss_arena_free(&builder->arena);
    builder->arena.failed = failed;
}

lss_status lss_builder_finish(lss_builder *builder, lss_column column, lss_table *table,
                              lss_error *err)
{
    lss_builder_reserve(builder, builder->count);
    column.numbers = builder->numbers;
    column.codes = builder->codes;
    column.n_texts = builder->texts.count;
    column.texts = builder->texts.texts;
    if (builder->codes)
        column.type = LSS_COLUMN_TEXT;
    lss_table_own(table, builder->codes ? (void *)builder->codes : builder->numbers);
    builder->codes = NULL;
    builder->numbers = NULL;
    lss_arena_adopt(&table->arena, &builder->arena);
    lss_builder_clear(builder);
    if (table->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    return lss_table_add_column(table, &column, err);
}

void lss_builder_clear(lss_builder *builder)
{
    free(builder->numbers);
    free(builder->codes);
    free(builder->decoded.data);
    lss_arena_free(&builder->arena);
    *builder = (lss_builder){.settings = builder->settings, .decimal = builder->decimal};
}
