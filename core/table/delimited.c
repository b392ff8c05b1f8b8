#include "core/table/delimited.h"

#include "core/base/options.h"
#include "core/table/lookup.h"
#include "core/table/meaning.h"

#include <stdlib.h>
#include <string.h>

enum { PARALLEL_CELLS = 1 << 15 };

typedef struct cursor {
    size_t slice, row;
} cursor;

struct lss_delimited {
    lss_arena arena;
    const lss_read_settings *settings;
    const lss_monitor *monitor;
    lss_warnings warnings;
    lss_window window;
    lss_dialect dialect;
    unsigned char *uses;
    lss_batch batch;
    cursor next; /**< The first row of the batch that no table has yet. */
    bool surveyed, warned_of_encoding;
    size_t n_columns;
    lss_builder *builders;
    lss_meaning *meanings;
};

/* The builder of a column's spelling, which follows that of its values, takes no word for a gap. */
static const lss_read_settings VERBATIM = {.no_usual_gaps = true};

static bool is_verbatim(const lss_delimited *text, size_t column)
{
    return text->builders[column].settings == &VERBATIM;
}

static void doubt_repeated_names(lss_delimited *text)
{
    lss_arena scratch = {0};
    lss_dictionary names = {0};
    size_t *firsts = LSS_NEW(&scratch, size_t, text->n_columns);
    for (size_t j = 0; j < text->n_columns && !scratch.failed; j++) {
        if (is_verbatim(text, j))
            continue;
        const char *name = text->meanings[j].name;
        const size_t n_names = names.count;
        const uint32_t code = lss_dictionary_add(&names, &scratch, name, strlen(name));
        if (code == n_names)
            firsts[code] = j;
        else if (code != LSS_NO_CODE)
            text->meanings[j].doubt = text->meanings[firsts[code]].doubt = lss_arena_format(
                &text->arena, "%s, line %zu: more than one column is named '%.100s'. Rename one.",
                lss_source_name(text->window.source), text->dialect.header_line, name);
    }
    text->arena.failed |= scratch.failed;
    lss_arena_free(&scratch);
}

static lss_status choose_columns(lss_delimited *text, lss_error *err)
{
    const lss_dialect *dialect = &text->dialect;
    text->uses = LSS_NEW(&text->arena, unsigned char, dialect->n_fields);
    const size_t most = dialect->n_fields * (text->settings->verbatim.count > 0 ? 2 : 1);
    text->builders = LSS_NEW(&text->arena, lss_builder, most);
    text->meanings = LSS_NEW(&text->arena, lss_meaning, most);
    for (size_t j = 0; j < dialect->n_fields && !text->arena.failed; j++) {
        const char *name = dialect->names[j];
        if (!*name || !lss_settings_wants(text->settings, &text->arena, name))
            continue;
        const bool is_text =
            lss_dictionary_find(&text->settings->as_text, name, strlen(name)) != LSS_NO_CODE;
        text->uses[j] = is_text ? LSS_FIELD_TEXT : LSS_FIELD_NUMBER;
        text->builders[text->n_columns] =
            (lss_builder){.settings = text->settings, .decimal = dialect->decimal};
        text->meanings[text->n_columns++] =
            is_text ? (lss_meaning){.name = name, .type = LSS_COLUMN_TEXT}
                    : lss_meaning_open(name, text->settings, dialect);
        if (lss_has_folded(&text->settings->verbatim, &text->arena, name)) {
            text->uses[j] |= LSS_FIELD_VERBATIM;
            text->builders[text->n_columns] = (lss_builder){.settings = &VERBATIM};
            text->meanings[text->n_columns++] = (lss_meaning){.name = name};
        }
    }
    doubt_repeated_names(text);
    text->batch = (lss_batch){.dialect = dialect,
                              .uses = text->uses,
                              .n_cells = text->n_columns,
                              .threads = lss_monitor_threads(text->monitor),
                              .keeps_empty_rows = text->settings->keeps_empty_rows};
    return lss_arena_status(&text->arena, err);
}

static bool is_word(const lss_delimited *text, lss_cell cell)
{
    if (lss_cell_is_number(cell))
        return false;
    const lss_field field = lss_cell_field(cell, text->window.bytes);
    return !lss_settings_is_gap(text->settings, field.text, field.length);
}

/* A column with any word in the first batch keeps its fields as they are spelt, so that 01 stays
 * 01 beside 2A. Returns whether the batch has already lost such a spelling. */
static bool mark_text_fields(lss_delimited *text)
{
    const lss_batch *batch = &text->batch;
    bool lost = false;
    for (size_t field = 0, j = 0; field < text->dialect.n_fields; field++) {
        if (text->uses[field] == LSS_FIELD_UNUSED)
            continue;
        bool words = false, numbers = false;
        for (const lss_slice *slice = batch->slices; slice < batch->slices + batch->n_slices;
             slice++)
            for (size_t i = 0; i < slice->n_rows; i++) {
                const lss_cell cell = slice->cells[i * batch->n_cells + j];
                numbers |= lss_cell_is_number(cell);
                words = words || is_word(text, cell);
            }
        const bool twice = text->uses[field] & LSS_FIELD_VERBATIM;
        if (words)
            text->uses[field] = twice ? LSS_FIELD_TEXT | LSS_FIELD_VERBATIM : LSS_FIELD_TEXT;
        lost |= words && numbers;
        j += twice ? 2 : 1;
    }
    return lost;
}

/* A spreadsheet's row of sums would pass for one more observation. */
static void warn_of_totals(lss_delimited *text)
{
    static const char *const words[] = {"Total", "TOTAL", "Totals", "Grand Total",
                                        "Sum",   "Summe", "Gesamt", NULL};
    const lss_window *window = &text->window;
    lss_scanner scanner = {.at = window->bytes + window->end,
                           .end = window->bytes + window->end,
                           .separator = text->dialect.separator};
    while (scanner.at > window->bytes && lss_ends_line(scanner.at[-1]))
        scanner.at--;
    if (scanner.at == window->bytes)
        return;
    while (scanner.at > window->bytes && !lss_ends_line(scanner.at[-1]))
        scanner.at--;
    lss_field field;
    lss_scan_field(&scanner, &field);
    char word[16] = "";
    if (field.length < sizeof word &&
        lss_names_contain(words, memcpy(word, field.text, field.length)))
        lss_warn(&text->warnings, "%s: the last row starts with '%s'. If it holds sums, remove it.",
                 lss_source_name(window->source), word);
}

static lss_status parse_first_batch(lss_delimited *text, lss_error *err)
{
    const lss_window before = text->window;
    const lss_status status = lss_batch_parse(&text->batch, &text->window, err);
    if (status != LSS_OK || !mark_text_fields(text))
        return status;
    text->window = before;
    return lss_batch_parse(&text->batch, &text->window, err);
}

lss_status lss_delimited_open(lss_source *source, const lss_read_settings *settings,
                              const lss_monitor *monitor, lss_delimited **text, lss_error *err)
{
    lss_delimited *opened = *text = calloc(1, sizeof *opened);
    if (!opened)
        return LSS_OUT_OF_MEMORY(err);
    opened->settings = settings;
    opened->monitor = monitor;
    opened->warnings.monitor = monitor;
    opened->window = (lss_window){.source = source, .line = 1};
    lss_status status =
        lss_dialect_find(&opened->window, settings, &opened->arena, &opened->dialect, err);
    if (status == LSS_OK && opened->dialect.caption)
        lss_warn(&opened->warnings,
                 "%s, line %zu: the header has one field too many; '%s' is left out",
                 lss_source_name(source), opened->dialect.header_line, opened->dialect.caption);
    if (status == LSS_OK)
        status = choose_columns(opened, err);
    return status == LSS_OK ? parse_first_batch(opened, err) : status;
}

void lss_delimited_free(lss_delimited *text)
{
    if (!text)
        return;
    for (size_t j = 0; j < text->n_columns; j++)
        lss_builder_clear(&text->builders[j]);
    lss_batch_free(&text->batch);
    free(text->window.bytes);
    lss_arena_free(&text->warnings.arena);
    lss_arena_free(&text->arena);
    free(text);
}

/* Counts rows of the batch into the table, up to `max_rows` in all, and returns where they end. */
static cursor claim_rows(const lss_delimited *text, size_t max_rows, lss_table *table)
{
    cursor at = text->next;
    for (; at.slice < text->batch.n_slices; at = (cursor){at.slice + 1, 0}) {
        const lss_slice *slice = &text->batch.slices[at.slice];
        const size_t left = slice->n_rows - at.row, room = max_rows - table->n_rows;
        const size_t count = left < room ? left : room;
        const uint32_t *lines = slice->lines;
        const bool unbroken = count > 0 && lines[at.row + count - 1] - lines[at.row] == count - 1;
        /* Three rows in step establish a run, which then covers the rest. */
        for (size_t i = 0; i < count && !(unbroken && i == 3); i++)
            lss_table_note_line(table, table->n_rows + i, slice->first_line + lines[at.row + i]);
        table->n_rows += count;
        if (count < left)
            return (cursor){at.slice, at.row + count};
    }
    return at;
}

/* Room for the whole file at once if its size is known; otherwise the room doubles. */
static size_t capacity_for(const lss_delimited *text, size_t n_rows, size_t max_rows)
{
    const double share = lss_source_progress(text->window.source);
    double capacity = 2 * (double)n_rows;
    if (text->window.last)
        capacity = (double)n_rows;
    else if (share > 0)
        capacity = (double)n_rows * (share < 1. / 64 ? 64 : 1.125 / share) + 2;
    return capacity < (double)max_rows ? (size_t)capacity : max_rows;
}

static lss_status gather(lss_delimited *text, size_t max_rows, lss_table *table, lss_error *err)
{
    const size_t n_before = table->n_rows, n_columns = text->n_columns;
    const cursor from = text->next, to = claim_rows(text, max_rows, table);
    const size_t capacity = capacity_for(text, table->n_rows, max_rows);
    const bool large = (table->n_rows - n_before) * n_columns > PARALLEL_CELLS;
    bool failed = table->arena.failed;
#pragma omp parallel for schedule(dynamic, 1 + n_columns / 16) num_threads(text->batch.threads)    \
    reduction(||                                                                                   \
              : failed) if (large)
    for (size_t j = 0; j < n_columns; j++) {
        lss_builder *builder = &text->builders[j];
        if (table->n_rows > builder->capacity)
            lss_builder_reserve(builder, capacity);
        for (size_t s = from.slice; s <= to.slice && s < text->batch.n_slices; s++) {
            const lss_slice *slice = &text->batch.slices[s];
            const size_t first = s == from.slice ? from.row : 0;
            const size_t end = s == to.slice ? to.row : slice->n_rows;
            if (end > first)
                lss_builder_add_cells(builder, end - first, slice->cells + first * n_columns + j,
                                      n_columns, text->window.bytes);
        }
        failed = failed || builder->arena.failed;
    }
    text->next = to;
    return failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}

static void warn_of_encoding(lss_delimited *text, const lss_builder *builder,
                             const lss_table *table)
{
    if (builder->garbled == 0 || text->warned_of_encoding)
        return;
    text->warned_of_encoding = true;
    lss_warn(&text->warnings,
             "%s is not UTF-8, and looks garbled as Windows-1252. Name the encoding with "
             "--encoding, such as cp1251, gbk or cp932.",
             lss_table_place(table, builder->garbled - 1).text);
}

static lss_status finish_verbatim(lss_builder *builder, const char *name, lss_table *table,
                                  lss_error *err)
{
    lss_table **verbatim = &table->lookup->verbatim;
    const lss_status status = *verbatim ? LSS_OK : lss_table_create(table->n_rows, verbatim, err);
    if (status != LSS_OK)
        return status;
    return lss_builder_finish(builder, (lss_column){.name = name}, *verbatim, err);
}

static lss_status finish_columns(lss_delimited *text, lss_table *table, lss_error *err)
{
    lss_status status = LSS_OK;
    for (size_t j = 0; j < text->n_columns && status == LSS_OK; j++) {
        lss_meaning *meaning = &text->meanings[j];
        if (is_verbatim(text, j)) {
            status = finish_verbatim(&text->builders[j], meaning->name, table, err);
            continue;
        }
        warn_of_encoding(text, &text->builders[j], table);
        lss_meaning_settle(meaning, &text->builders[j], table, &text->arena);
        const lss_column column = {
            .name = meaning->name,
            .type = meaning->type,
            .doubt = meaning->doubt ? lss_arena_text(&table->arena, meaning->doubt) : NULL,
            .sound_as_factor = meaning->sound_as_factor};
        status = lss_builder_finish(&text->builders[j], column, table, err);
    }
    for (size_t j = 0; j < text->dialect.n_fields; j++)
        if (text->uses[j] == LSS_FIELD_UNUSED && *text->dialect.names[j])
            lss_table_note_unread(table, text->dialect.names[j]);
    text->arena.failed |= text->warnings.arena.failed;
    return status == LSS_OK ? lss_arena_status(&text->arena, err) : status;
}

/* A small piece says little about its columns, so the whole first batch settles them beforehand. */
static lss_status survey(lss_delimited *text, const char *source, lss_error *err)
{
    lss_table *trial = NULL;
    lss_status status = lss_table_create(0, &trial, err);
    if (status != LSS_OK)
        return status;
    trial->source = source;
    trial->lookup->has_lines = true;
    status = gather(text, SIZE_MAX, trial, err);
    if (status == LSS_OK)
        status = finish_columns(text, trial, err);
    lss_table_free(trial);
    text->next = (cursor){0, 0};
    return status;
}

static lss_status parse_next_batch(lss_delimited *text, bool report, lss_error *err)
{
    const double share = lss_source_progress(text->window.source);
    lss_status status =
        report ? lss_monitor_progress(text->monitor, "reading", share, err) : LSS_OK;
    if (status == LSS_OK)
        status = lss_window_advance(&text->window, err);
    text->next = (cursor){0, 0};
    return status == LSS_OK ? lss_batch_parse(&text->batch, &text->window, err) : status;
}

lss_status lss_delimited_read(lss_delimited *text, size_t max_rows, lss_table *table,
                              lss_error *err)
{
    const bool whole = max_rows == SIZE_MAX;
    lss_status status = whole || text->surveyed ? LSS_OK : survey(text, table->source, err);
    text->surveyed = true;
    table->lookup->has_lines = true;
    while (status == LSS_OK) {
        status = gather(text, max_rows, table, err);
        if (status != LSS_OK || table->n_rows == max_rows || text->window.last)
            break;
        status = parse_next_batch(text, whole, err);
    }
    if (status == LSS_OK && text->window.last && table->n_rows > 0)
        warn_of_totals(text);
    return status == LSS_OK ? finish_columns(text, table, err) : status;
}
