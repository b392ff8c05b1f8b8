/* A table of chosen rows, which shares nothing with its origin. */
#include "core/table/lookup.h"

static void take_numbers(lss_column *column, size_t count, const size_t *rows, lss_arena *arena)
{
    double *numbers = LSS_NEW(arena, double, count);
    for (size_t i = 0; numbers && i < count; i++)
        numbers[i] = column->numbers[rows[i]];
    column->numbers = numbers;
}

/* Keeps only the texts that occur, in their order. */
static void take_text(lss_column *column, size_t count, const size_t *rows, lss_arena *arena)
{
    lss_arena scratch = {0};
    uint32_t *successor = LSS_NEW(&scratch, uint32_t, column->n_texts); /* The new code plus 1. */
    uint32_t *codes = LSS_NEW(arena, uint32_t, count);
    const char **texts =
        LSS_NEW(arena, const char *, count < column->n_texts ? count : column->n_texts);
    uint32_t n_texts = 0;
    if (successor && codes && texts) {
        for (size_t i = 0; i < count; i++)
            if (column->codes[rows[i]] != LSS_GAP)
                successor[column->codes[rows[i]]] = 1;
        for (size_t code = 0; code < column->n_texts; code++)
            if (successor[code] > 0) {
                texts[n_texts] = lss_arena_text(arena, column->texts[code]);
                successor[code] = ++n_texts;
            }
        for (size_t i = 0; i < count; i++) {
            const uint32_t code = column->codes[rows[i]];
            codes[i] = code == LSS_GAP ? LSS_GAP : successor[code] - 1;
        }
    }
    arena->failed |= scratch.failed;
    lss_arena_free(&scratch);
    column->codes = codes;
    column->texts = texts;
    column->n_texts = n_texts;
}

lss_status lss_table_take(const lss_table *table, size_t count, const size_t *rows,
                          lss_table **result, lss_error *err)
{
    lss_table *taken = *result = NULL;
    for (size_t i = 0; i < count; i++)
        if (rows[i] >= lss_table_rows(table))
            return LSS_FAIL(err, LSS_ERROR_USAGE, "there is no row %zu: the table has %zu", rows[i],
                            lss_table_rows(table));
    lss_status status = lss_table_create(count, &taken, err);
    if (status != LSS_OK)
        return status;
    lss_arena *arena = &taken->arena;
    taken->source = table->source ? lss_arena_text(arena, table->source) : NULL;
    taken->lookup->has_lines = table->lookup->has_lines;
    for (size_t i = 0; i < count; i++)
        lss_table_note_line(taken, i, lss_table_line(table, rows[i]));
    for (size_t i = 0; i < count && table->lookup->n_sources > 0; i++)
        lss_table_note_source(taken, i, lss_table_source(table, rows[i]));
    for (size_t k = 0; k < table->lookup->n_unread; k++)
        lss_table_note_unread(taken, table->lookup->unread[k]);
    for (size_t j = 0; j < table->n_columns && status == LSS_OK; j++) {
        lss_column column = table->columns[j];
        if (column.type == LSS_COLUMN_TEXT)
            take_text(&column, count, rows, arena);
        else
            take_numbers(&column, count, rows, arena);
        if (column.doubt)
            column.doubt = lss_arena_text(arena, column.doubt);
        status = lss_table_add_column(taken, &column, err);
    }
    if (status == LSS_OK)
        status = lss_arena_status(arena, err);
    if (status == LSS_OK)
        *result = taken;
    else
        lss_table_free(taken);
    return status;
}
