#include "core/table/dialect.h"

#include "core/base/limits.h"
#include "core/table/outline.h"
#include "core/table/spelling.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_ROWS = 4, DECIMAL_FIELDS = 20000, DECIMAL_VOTES = 200 };

static lss_scanner scan_window(const lss_window *window, char separator)
{
    return (lss_scanner){.at = window->bytes + window->start,
                         .end = window->bytes + window->end,
                         .separator = separator,
                         .line = window->line};
}

static void move_window(lss_window *window, const lss_scanner *scanner)
{
    window->start = (size_t)(scanner->at - window->bytes);
    window->line = scanner->line;
}

static bool holds_enough_lines(const lss_window *window)
{
    lss_scanner scanner = scan_window(window, ',');
    while (scanner.at < scanner.end && scanner.line < window->line + FEWEST_ROWS)
        lss_scan_line(&scanner);
    return scanner.at < scanner.end ||
           (window->end > window->start && window->length - window->start >= LSS_MAX_ROW_LENGTH);
}

/* Passes `skip` lines and the blank ones after them, and widens the window to several rows. */
static lss_status reach_table(lss_window *window, size_t skip, lss_error *err)
{
    lss_status status = lss_window_advance(window, err);
    while (status == LSS_OK) {
        lss_scanner scanner = scan_window(window, ',');
        while (scanner.at < scanner.end && (scanner.line <= skip || lss_ends_line(*scanner.at)))
            lss_scan_line(&scanner);
        move_window(window, &scanner);
        if (window->last || holds_enough_lines(window))
            break;
        status = lss_window_advance(window, err);
    }
    return status;
}

/* Passes Excel's line "sep=;", and returns its separator; or 0. */
static char read_separator_line(lss_window *window)
{
    lss_scanner scanner = scan_window(window, ',');
    const char *p = scanner.at + (*scanner.at == '"');
    if (scanner.end - p < 6 || (memcmp(p, "sep=", 4) != 0 && memcmp(p, "SEP=", 4) != 0) || !p[4] ||
        !strchr(",;\t|:^~ ", p[4]))
        return 0;
    lss_scan_line(&scanner);
    move_window(window, &scanner);
    return p[4];
}

/* Spaces also stand inside text, so they separate only a regular table that has numbers. */
static bool is_spaced_table(const lss_outline *outline)
{
    const lss_row_outline *last = &outline->rows[outline->n_rows - 1];
    return outline->support > 1 && outline->support == outline->n_rows - outline->header &&
           last->n_numbers > 0 && outline->rows[outline->header].n_fields + 1 >= outline->width &&
           (outline->rows[outline->header].n_fields > 1 || last->first.quoted);
}

/* One word above rows such as 1,5 is a column with decimal commas. */
static bool is_comma_column(const lss_outline *outline)
{
    for (size_t i = 1; i < outline->n_rows; i++) {
        const lss_row_outline *row = &outline->rows[i];
        if (row->n_fields > 2 || row->n_words > 0 || row->first.quoted)
            return false;
    }
    return outline->n_rows > 2 && outline->rows[0].n_fields == 1 && outline->width == 2;
}

/* Among equals the comma comes last, since it also stands in numbers and in prose. */
static void choose_separator(const lss_window *window, bool titles, lss_outline *best,
                             lss_outline *trial)
{
    lss_outline_draw(scan_window(window, ','), titles, best);
    for (const char *separator = "|;\t"; *separator; separator++) {
        if (!memchr(window->bytes + window->start, *separator, window->end - window->start))
            continue;
        lss_outline_draw(scan_window(window, *separator), titles, trial);
        if (trial->support > 0 && trial->support >= best->support)
            *best = *trial;
    }
    if (best->support > 0 || best->n_rows == 0)
        return;
    lss_outline_draw(scan_window(window, ' '), titles, trial);
    if (trial->n_rows > 0 && is_spaced_table(trial))
        *best = *trial;
    else if (is_comma_column(best))
        lss_outline_draw(scan_window(window, ';'), false, best);
}

/* A field that is a number under one mark only votes for it. */
static char find_decimal(lss_scanner scanner)
{
    size_t points = 0, commas = 0;
    for (size_t k = 0; k < DECIMAL_FIELDS && points + commas < DECIMAL_VOTES &&
                       scanner.at < scanner.end && scanner.fault == LSS_QUOTES_SOUND;
         k++) {
        lss_field field;
        double value;
        lss_scan_field(&scanner, &field);
        if (!memchr(field.text, '.', field.length) && !memchr(field.text, ',', field.length))
            continue;
        const bool point = lss_spelt_number(field.text, field.length, '.', &value);
        const bool comma = lss_spelt_number(field.text, field.length, ',', &value);
        if (point && !(comma && field.quoted) && scanner.separator == ',')
            return '.';
        points += point && !comma;
        commas += comma && !point;
    }
    if (points + commas == 0)
        return 0;
    return points >= commas ? '.' : ',';
}

/* R's write.table leaves the column of row names out of the header. */
static bool has_row_names(const lss_outline *outline)
{
    const lss_row_outline *header = &outline->rows[outline->header];
    const size_t n_below = outline->n_rows - outline->header - 1;
    bool quoted = true, words = n_below > 2, counting = n_below > 2, reach_end = false;
    for (size_t i = 1; i <= n_below; i++) {
        const lss_field *first = &header[i].first;
        double number = 0;
        if (header[i].n_fields != header->n_fields + 1)
            return false;
        quoted &= first->quoted;
        words &= !lss_number_parse(first->text, first->length, &number);
        counting &= number == (double)i;
        reach_end |= header[i].extent == header[i].n_fields;
    }
    return reach_end && (quoted || words || counting);
}

/* Some agencies put a caption with the unit, "Flow [m3/s]", among the names of the columns. */
static void drop_caption(const lss_outline *outline, lss_dialect *dialect)
{
    for (size_t i = outline->header + 1; i < outline->n_rows; i++)
        if (outline->rows[i].n_fields + 1 != dialect->n_required)
            return;
    size_t n_captions = 0, position = 0;
    for (size_t j = 0; j < dialect->n_fields; j++)
        if (strchr(dialect->names[j], '[')) {
            n_captions++;
            position = j;
        }
    if (n_captions != 1 || outline->header + 1 == outline->n_rows)
        return;
    dialect->caption = dialect->names[position];
    dialect->n_required--;
    dialect->n_fields--;
    memmove(dialect->names + position, dialect->names + position + 1,
            (dialect->n_fields - position) * sizeof *dialect->names);
}

static void read_names(lss_scanner *scanner, size_t first, lss_arena *arena, lss_dialect *dialect)
{
    lss_buffer name = {0};
    dialect->names[0] = "";
    for (size_t j = first; j < dialect->n_fields && !arena->failed; j++) {
        lss_field field;
        lss_scan_field(scanner, &field);
        lss_field_decode(&field, &name);
        arena->failed |= name.failed;
        dialect->names[j] = name.failed ? NULL : lss_arena_text(arena, name.data);
        if (name.length > 0)
            dialect->n_required = j + 1;
    }
    free(name.data);
}

static lss_status read_header(lss_window *window, const lss_outline *outline, lss_arena *arena,
                              lss_dialect *dialect, lss_error *err)
{
    const lss_row_outline *row = &outline->rows[outline->header];
    const char *source = lss_source_name(window->source);
    if (row->n_fields > LSS_MAX_COLUMNS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s, line %zu: %zu columns are past the limit of %d",
                        source, row->line, row->n_fields, LSS_MAX_COLUMNS);
    const size_t first = has_row_names(outline);
    *dialect = (lss_dialect){.separator = outline->separator,
                             .n_fields = first + row->n_fields,
                             .names = LSS_NEW(arena, const char *, first + row->n_fields),
                             .header_line = row->line};
    if (!dialect->names)
        return LSS_OUT_OF_MEMORY(err);
    lss_scanner scanner = scan_window(window, outline->separator);
    scanner.at = row->start;
    scanner.line = row->line;
    read_names(&scanner, first, arena, dialect);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    if (scanner.fault != LSS_QUOTES_SOUND)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s, line %zu: a quote in the header is not closed",
                        source, row->line);
    dialect->header_length = (size_t)(scanner.at - row->start);
    while (lss_ends_line(row->start[dialect->header_length - 1]))
        dialect->header_length--;
    dialect->header = LSS_COPY(arena, char, row->start, dialect->header_length);
    window->row_length = dialect->header_length;
    drop_caption(outline, dialect);
    move_window(window, &scanner);
    return lss_arena_status(arena, err);
}

static lss_status check_header(const lss_outline *outline, const lss_read_settings *settings,
                               const char *source, lss_error *err)
{
    if (outline->n_rows == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s is empty%s. It needs a line of column names, and rows below it.",
                        source, settings->skip > 0 ? " below the skipped lines" : "");
    const lss_row_outline *row = &outline->rows[outline->header];
    if (row->n_words == 0 && row->n_numbers > 0 && !row->first.quoted && !settings->any_header)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s, line %zu: the header holds only numbers. Add a line of column names, "
                        "or pass --skip %zu if these are the names.",
                        source, row->line, row->line - 1);
    return LSS_OK;
}

lss_status lss_dialect_find(lss_window *window, const lss_read_settings *settings, lss_arena *arena,
                            lss_dialect *dialect, lss_error *err)
{
    lss_status status = reach_table(window, settings->skip, err);
    if (status != LSS_OK)
        return status;
    lss_outline *outlines = malloc(2 * sizeof *outlines);
    if (!outlines)
        return LSS_OUT_OF_MEMORY(err);
    char separator = read_separator_line(window);
    if (settings->separator)
        separator = settings->separator;
    if (separator)
        lss_outline_draw(scan_window(window, separator), !settings->has_skip, outlines);
    else
        choose_separator(window, !settings->has_skip, outlines, outlines + 1);
    status = check_header(outlines, settings, lss_source_name(window->source), err);
    if (status == LSS_OK)
        status = read_header(window, outlines, arena, dialect, err);
    free(outlines);
    if (status != LSS_OK)
        return status;
    dialect->decimal = settings->decimal;
    if (!dialect->decimal)
        dialect->decimal = find_decimal(scan_window(window, dialect->separator));
    return LSS_OK;
}
