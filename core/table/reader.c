#include "core/table/reader.h"

#include "core/table/lookup.h"
#include "core/table/parts.h"
#include "core/table/statfile.h"

#include <stdlib.h>
#include <string.h>

lss_status lss_reader_make(const lss_monitor *monitor, const char *path, lss_reader **reader,
                           lss_error *err)
{
    lss_reader *made = *reader = calloc(1, sizeof *made);
    if (made) {
        made->monitor = *monitor;
        made->path = lss_arena_text(&made->arena, path);
        made->has_parts = monitor->cluster || lss_is_pattern(path);
    }
    if (made && made->path)
        return LSS_OK;
    lss_reader_free(made);
    *reader = NULL;
    return LSS_OUT_OF_MEMORY(err);
}

void lss_reader_free(lss_reader *reader)
{
    if (!reader)
        return;
    lss_reader_free(reader->part);
    lss_table_free(reader->whole);
    lss_delimited_free(reader->text);
    lss_source_close(reader->source);
    lss_arena_free(&reader->arena);
    free(reader);
}

lss_status lss_reader_set(lss_reader *reader, const char *option, const char *value, lss_error *err)
{
    if (!reader || !option || !value || reader->started)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "lss_reader_set needs an option and a value, before the first read");
    return lss_settings_set(&reader->settings, &reader->arena, option, value, err);
}

lss_status lss_reader_select(lss_reader *reader, const char *name, lss_error *err)
{
    if (!reader || !name || reader->started)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "lss_reader_select needs a name, before the first read");
    lss_add_folded(&reader->settings.selected, &reader->arena, name);
    return lss_arena_status(&reader->arena, err);
}

lss_status lss_reader_select_verbatim(lss_reader *reader, const char *name, lss_error *err)
{
    const lss_status status = lss_reader_select(reader, name, err);
    if (status != LSS_OK)
        return status;
    lss_add_folded(&reader->settings.verbatim, &reader->arena, name);
    return lss_arena_status(&reader->arena, err);
}

const lss_column *lss_table_verbatim(const lss_table *table, size_t column)
{
    const lss_table *verbatim = table->lookup->verbatim;
    for (size_t j = 0; j < lss_table_columns(verbatim); j++)
        if (strcmp(verbatim->columns[j].name, table->columns[column].name) == 0)
            return &verbatim->columns[j];
    return &table->columns[column];
}

static lss_status create_table(const lss_reader *reader, lss_table **table, lss_error *err)
{
    const lss_status status = lss_table_create(0, table, err);
    if (status != LSS_OK)
        return status;
    (*table)->source = lss_arena_text(&(*table)->arena, lss_source_name(reader->source));
    return lss_arena_status(&(*table)->arena, err);
}

static lss_status start(lss_reader *reader, lss_error *err)
{
    lss_status status =
        lss_source_open(reader->path, reader->settings.encoding, &reader->source, err);
    if (status != LSS_OK)
        return status;
    if (lss_source_format(reader->source) == LSS_FORMAT_TEXT)
        return lss_delimited_open(reader->source, &reader->settings, &reader->monitor,
                                  &reader->text, err);
    if (lss_source_format(reader->source) == LSS_FORMAT_JSON)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s is JSON, not a table. Export the data as CSV.",
                        lss_source_name(reader->source));
    status = create_table(reader, &reader->whole, err);
    if (status != LSS_OK)
        return status;
    return lss_statfile_read(reader->source, &reader->settings, reader->whole, err);
}

static lss_status next_of_whole(lss_reader *reader, size_t max_rows, lss_table **table,
                                lss_error *err)
{
    if (!reader->whole)
        return LSS_OK;
    const size_t left = reader->whole->n_rows - reader->n_given;
    const size_t count = left < max_rows ? left : max_rows;
    if (count == reader->whole->n_rows) {
        *table = reader->whole;
        reader->whole = NULL;
        return LSS_OK;
    }
    size_t *rows = calloc(count > 0 ? count : 1, sizeof *rows);
    if (!rows)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < count; i++)
        rows[i] = reader->n_given++;
    const lss_status status = lss_table_take(reader->whole, count, rows, table, err);
    free(rows);
    return status;
}

static lss_status read_piece(lss_reader *reader, size_t max_rows, lss_table **table, lss_error *err)
{
    if (reader->has_parts)
        return lss_parts_read(reader, max_rows, table, err);
    lss_status status = reader->started ? LSS_OK : start(reader, err);
    if (status != LSS_OK)
        return status;
    if (!reader->text)
        return next_of_whole(reader, max_rows, table, err);
    status = create_table(reader, table, err);
    if (status == LSS_OK)
        status = lss_delimited_read(reader->text, max_rows, *table, err);
    return status == LSS_OK ? lss_arena_status(&(*table)->arena, err) : status;
}

lss_status lss_reader_next(lss_reader *reader, size_t max_rows, lss_table **table, lss_error *err)
{
    if (!reader || !table)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "lss_reader_next needs a reader and a result");
    *table = NULL;
    lss_error *failure = &reader->failure;
    if (failure->status == LSS_OK)
        failure->status = read_piece(reader, max_rows > 0 ? max_rows : SIZE_MAX, table, failure);
    if (failure->status != LSS_OK || (reader->started && lss_table_rows(*table) == 0)) {
        lss_table_free(*table);
        *table = NULL;
    }
    reader->started = true;
    if (failure->status != LSS_OK && err)
        *err = *failure;
    return failure->status;
}
