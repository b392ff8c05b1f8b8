#include "core/table/join.h"

#include "core/base/number.h"
#include "core/table/date.h"
#include "core/table/lookup.h"

#include <math.h>
#include <string.h>

/* A column of the whole while it is filled. It has numbers, or codes and texts. */
typedef struct {
    double *numbers;
    uint32_t *codes;
    lss_dictionary texts;
} filling;

static void copy_numbers(const lss_column *from, size_t n_rows, double *numbers)
{
    for (size_t i = 0; i < n_rows; i++)
        numbers[i] = from ? from->numbers[i] : NAN;
}

/* For a file that stores numbers, and so has no spelling of its own. */
static uint32_t spell(const lss_column *from, size_t row, lss_dictionary *texts, lss_arena *arena)
{
    if (!from || isnan(from->numbers[row]))
        return LSS_GAP;
    char text[LSS_NUMBER_SIZE];
    if (from->type == LSS_COLUMN_DATES)
        lss_date_format(from->numbers[row], text);
    else
        lss_number_format(from->numbers[row], text);
    return lss_dictionary_add(texts, arena, text, strlen(text));
}

static void copy_text(const lss_column *from, size_t n_rows, uint32_t *codes, lss_dictionary *texts,
                      lss_arena *arena)
{
    if (!from || from->type != LSS_COLUMN_TEXT) {
        for (size_t i = 0; i < n_rows; i++)
            codes[i] = spell(from, i, texts, arena);
        return;
    }
    lss_arena scratch = {0};
    uint32_t *recoded = LSS_NEW(&scratch, uint32_t, from->n_texts);
    for (size_t t = 0; recoded && t < from->n_texts; t++)
        recoded[t] = lss_dictionary_add(texts, arena, from->texts[t], strlen(from->texts[t]));
    for (size_t i = 0; recoded && i < n_rows; i++)
        codes[i] = from->codes[i] == LSS_GAP ? LSS_GAP : recoded[from->codes[i]];
    arena->failed |= scratch.failed;
    lss_arena_free(&scratch);
}

static void copy_part(const lss_layout *layout, const lss_table *part, size_t first,
                      filling *fillings, lss_table *table)
{
    for (size_t j = 0; j < layout->names.count; j++) {
        const lss_column *from = lss_part_column(part, layout->columns[j].name);
        filling *to = &fillings[j];
        if (to->numbers)
            copy_numbers(from, part->n_rows, to->numbers + first);
        else
            copy_text(from, part->n_rows, to->codes + first, &to->texts, &table->arena);
    }
    table->lookup->has_lines = part->lookup->has_lines;
    lss_table_note_source(table, first, part->source);
    for (size_t i = 0; i < part->n_rows; i++)
        lss_table_note_line(table, first + i, lss_table_line(part, i));
}

static lss_status fill(const lss_layout *layout, size_t count, lss_table **parts, lss_table *table,
                       lss_error *err)
{
    lss_arena *arena = &table->arena;
    filling *fillings = LSS_NEW(arena, filling, layout->names.count);
    for (size_t j = 0; fillings && j < layout->names.count; j++)
        if (layout->columns[j].type == LSS_COLUMN_TEXT)
            fillings[j].codes = LSS_NEW(arena, uint32_t, table->n_rows);
        else
            fillings[j].numbers = LSS_NEW(arena, double, table->n_rows);
    for (size_t k = 0; count > 0 && k < parts[0]->lookup->n_unread; k++)
        lss_table_note_unread(table, parts[0]->lookup->unread[k]);
    for (size_t p = 0, first = 0; fillings && p < count && !arena->failed; p++) {
        copy_part(layout, parts[p], first, fillings, table);
        first += parts[p]->n_rows;
        lss_table_free(parts[p]);
        parts[p] = NULL;
    }
    lss_status status = lss_arena_status(arena, err);
    for (size_t j = 0; fillings && j < layout->names.count && status == LSS_OK; j++) {
        lss_column column = layout->columns[j];
        column.numbers = fillings[j].numbers;
        column.codes = fillings[j].codes;
        column.n_texts = fillings[j].texts.count;
        column.texts = fillings[j].texts.texts;
        column.doubt = column.doubt ? lss_arena_text(arena, column.doubt) : NULL;
        status = lss_table_add_column(table, &column, err);
    }
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

lss_status lss_table_join(const lss_layout *layout, const char *source, size_t count,
                          lss_table **parts, lss_table **table, lss_error *err)
{
    size_t n_rows = 0;
    for (size_t p = 0; p < count; p++)
        n_rows += parts[p]->n_rows;
    const lss_status status = lss_table_create(n_rows, table, err);
    if (status != LSS_OK)
        return status;
    (*table)->source = lss_arena_text(&(*table)->arena, source);
    return fill(layout, count, parts, *table, err);
}
