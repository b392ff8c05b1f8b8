#include "core/table/batch.h"

#include "core/base/limits.h"
#include "core/table/plain.h"
#include "core/table/spelling.h"

#include <stdlib.h>
#include <string.h>

enum { SMALLEST_SLICE = 1 << 16, NO_MARK = '0' };

_Static_assert(LSS_MAX_FIELD_LENGTH < 1 << LSS_CELL_LENGTH_BITS, "a cell holds a length");
_Static_assert(LSS_MAX_ROW_LENGTH <= 1 << (LSS_CELL_OFFSET_BITS - 2), "a cell holds an offset");

/* While the decimal mark is unknown, only whole numbers are plain. A digit never matches as one. */
static char plain_mark(const lss_dialect *dialect)
{
    if (!dialect->decimal)
        return dialect->separator == ',' ? '.' : NO_MARK;
    return dialect->decimal;
}

static lss_cell place_of(const lss_field *field, const char *window)
{
    return (lss_cell){.bits = LSS_CELL_FIELD | (field->escaped ? LSS_CELL_ESCAPED : 0) |
                              (uint64_t)(field->text - window) << LSS_CELL_LENGTH_BITS |
                              field->length};
}

static lss_cell make_cell(const lss_field *field, bool numeric, char mark, const char *window)
{
    lss_cell cell;
    if (numeric && field->length > 0) {
        if (lss_plain_number(field->text, mark, &cell.number) == field->text + field->length)
            return cell;
        if (mark == '.' && !lss_is_long_integer(field->text, field->length) &&
            lss_number_parse(field->text, field->length, &cell.number))
            return cell;
    }
    return place_of(field, window);
}

/* Writes the cells of a field, and returns their end. */
static lss_cell *add_cells(lss_cell *cell, const lss_field *field, unsigned use, char mark,
                           const char *window)
{
    if (use != LSS_FIELD_UNUSED)
        *cell++ = make_cell(field, use & LSS_FIELD_NUMBER, mark, window);
    if (use & LSS_FIELD_VERBATIM)
        *cell++ = place_of(field, window);
    return cell;
}

/* Reads the run of plain fields that starts at field j, and returns the field after it. This is
 * the hot loop. It leaves whatever is unusual to the scanner, which would read these alike. */
static size_t parse_plain_run(const lss_batch *batch, const char *window, size_t j, const char **at,
                              lss_cell **cells)
{
    const char separator = batch->dialect->separator, mark = plain_mark(batch->dialect), *p = *at;
    const unsigned char *uses = batch->uses;
    const size_t n_fields = separator == ' ' || separator == mark ? 0 : batch->dialect->n_fields;
    lss_cell *cell = *cells;
    for (; j < n_fields; j++) {
        lss_field field = {.text = p};
        const unsigned char use = uses[j];
        const char *end = use == LSS_FIELD_NUMBER ? lss_plain_number(p, mark, &cell->number)
                                                  : lss_plain_text(p, separator, &field);
        const bool last = j + 1 == n_fields;
        if (!end || use & LSS_FIELD_VERBATIM || (last ? !lss_ends_line(*end) : *end != separator))
            break;
        if (use == LSS_FIELD_TEXT)
            *cell = place_of(&field, window);
        cell += use != LSS_FIELD_UNUSED;
        p = end + !last;
    }
    *at = p;
    *cells = cell;
    return j;
}

/* Returns whether the row counts. A fault is left in the slice. */
static bool parse_row(const lss_batch *batch, const char *window, lss_scanner *scanner,
                      lss_slice *slice)
{
    const lss_dialect *dialect = batch->dialect;
    const char mark = plain_mark(dialect);
    const char *const start = scanner->at;
    lss_cell *const cells = slice->cells + slice->n_rows * batch->n_cells, *cell = cells;
    size_t j = 0, extent = 0;
    for (bool more = true; more; j++) {
        const size_t next = parse_plain_run(batch, window, j, &scanner->at, &cell);
        if (next > j && next == dialect->n_fields) {
            lss_scan_line_ending(scanner);
            return true;
        }
        extent = next > j ? next : extent;
        j = next;
        lss_field field;
        more = lss_scan_field(scanner, &field);
        if (field.length > 0 || (field.quoted && dialect->n_fields == 1))
            extent = j + 1;
        if (field.length > LSS_MAX_FIELD_LENGTH)
            slice->fault = LSS_ROW_LONG_FIELD;
        else if (j < dialect->n_fields)
            cell = add_cells(cell, &field, batch->uses[j], mark, window);
    }
    if (scanner->fault != LSS_QUOTES_SOUND) {
        slice->fault = scanner->fault == LSS_QUOTE_OPEN ? LSS_ROW_UNFINISHED : LSS_ROW_STRAY_QUOTE;
    } else if (extent > dialect->n_fields || (extent > 0 && j < dialect->n_required)) {
        slice->fault = LSS_ROW_RAGGED;
        slice->n_fields = j;
    }
    const bool is_blank_line = j == 1 && dialect->n_fields > 1;
    if (extent > 0 || is_blank_line || start >= batch->end_of_data)
        return extent > 0;
    for (size_t c = 0; c < batch->n_cells; c++)
        cells[c] = place_of(&(lss_field){.text = window}, window);
    return true;
}

/* Files that were joined repeat their header, and its byte-order mark. */
static bool skip_repeated_header(const lss_dialect *dialect, lss_scanner *scanner)
{
    const char *p = scanner->at + (memcmp(scanner->at, "\xEF\xBB\xBF", 3) == 0 ? 3 : 0);
    const size_t length = dialect->header_length;
    if (*p != *dialect->header || (size_t)(scanner->end - p) <= length ||
        memcmp(p, dialect->header, length) != 0 || !lss_ends_line(p[length]))
        return false;
    while (scanner->at <= p + length)
        lss_scan_line(scanner);
    return true;
}

static bool make_room(lss_slice *slice, size_t n_cells)
{
    if (slice->n_rows < slice->capacity)
        return true;
    const size_t capacity = 2 * slice->capacity + 1 + 4096 / (n_cells + 1);
    lss_cell *cells = realloc(slice->cells, (capacity * n_cells + 1) * sizeof *cells);
    if (cells)
        slice->cells = cells;
    uint32_t *lines = cells ? realloc(slice->lines, capacity * sizeof *lines) : NULL;
    if (!lines) {
        slice->fault = LSS_ROW_NO_MEMORY;
        return false;
    }
    slice->lines = lines;
    slice->capacity = capacity;
    return true;
}

/* Works on a copy, since neighbouring slices share cache lines. */
static void parse_slice(const lss_batch *batch, const lss_window *window, lss_slice *shared)
{
    lss_slice slice = *shared;
    lss_scanner scanner = {.at = slice.start,
                           .end = window->bytes + window->end,
                           .separator = batch->dialect->separator};
    slice.n_rows = 0;
    slice.fault = LSS_ROWS_SOUND;
    while (slice.fault == LSS_ROWS_SOUND) {
        slice.stop = scanner.at;
        slice.n_lines = scanner.line;
        if (scanner.at >= slice.cut || !make_room(&slice, batch->n_cells))
            break;
        if (!skip_repeated_header(batch->dialect, &scanner) &&
            parse_row(batch, window->bytes, &scanner, &slice) && slice.fault == LSS_ROWS_SOUND)
            slice.lines[slice.n_rows++] = (uint32_t)slice.n_lines;
    }
    *shared = slice;
}

/* The end of the window's last line that is more than separators and blanks, or else its start. */
static const char *find_end_of_data(const lss_dialect *dialect, const lss_window *window)
{
    const char *start = window->bytes + window->start;
    const char idle[] = {
        dialect->separator, ' ', '\t', '\r', '\n', dialect->n_fields > 1 ? '"' : ' '};
    lss_scanner scanner = {.at = window->bytes + window->end, .end = window->bytes + window->end};
    while (scanner.at > start && memchr(idle, scanner.at[-1], sizeof idle))
        scanner.at--;
    if (scanner.at > start)
        lss_scan_line(&scanner);
    return scanner.at;
}

/* Empty rows at the end of a window wait for the next, which shows whether they end the file. */
static void cut_slices(lss_batch *batch, const lss_window *window)
{
    const char *start = window->bytes + window->start;
    batch->end_of_data = batch->keeps_empty_rows ? find_end_of_data(batch->dialect, window) : start;
    const size_t length = batch->keeps_empty_rows && !window->last
                              ? (size_t)(batch->end_of_data - start)
                              : window->end - window->start;
    const size_t most = 1 + length / SMALLEST_SLICE;
    batch->n_slices = most < LSS_SLICES ? most : LSS_SLICES;
    lss_scanner scanner = {.at = start, .end = start + length};
    for (size_t s = 0; s < batch->n_slices; s++) {
        const char *aim = start + length * (s + 1) / batch->n_slices;
        batch->slices[s].start = scanner.at;
        if (aim > scanner.at) {
            scanner.at = aim - 1;
            lss_scan_line(&scanner);
        }
        batch->slices[s].cut = scanner.at;
    }
}

static lss_status report_fault(const lss_batch *batch, const lss_slice *slice,
                               const lss_window *window, lss_error *err)
{
    const size_t expected = batch->dialect->n_required;
    switch (slice->fault) {
    case LSS_ROW_NO_MEMORY:
        return LSS_OUT_OF_MEMORY(err);
    case LSS_ROW_RAGGED:
        lss_error_set(err, LSS_ERROR_DATA,
                      "the row has %zu field%s, but the header on line %zu has %zu. Mend or remove "
                      "the row; if the header or the separator was mistaken, pass --skip or --sep.",
                      slice->n_fields, slice->n_fields == 1 ? "" : "s", batch->dialect->header_line,
                      expected);
        break;
    case LSS_ROW_LONG_FIELD:
        lss_error_set(err, LSS_ERROR_DATA,
                      "a field is longer than the limit of %d bytes. Is a closing quote missing?",
                      LSS_MAX_FIELD_LENGTH);
        break;
    default:
        lss_error_set(err, LSS_ERROR_DATA,
                      "a quote is not closed. Close it, and double any quote inside the field.");
    }
    lss_error_locate(err, "%s, line %zu", lss_source_name(window->source), window->line);
    return LSS_ERROR_DATA;
}

lss_status lss_batch_parse(lss_batch *batch, lss_window *window, lss_error *err)
{
    cut_slices(batch, window);
#pragma omp parallel for schedule(dynamic) num_threads(batch->threads) if (batch->n_slices > 2)
    for (size_t job = 0; job <= batch->n_slices; job++) {
        if (job > 0)
            parse_slice(batch, window, &batch->slices[job - 1]);
        else if (!window->last && batch->threads > 1)
            lss_source_prefetch(window->source);
    }
    for (size_t s = 0; s < batch->n_slices; s++) {
        lss_slice *slice = &batch->slices[s];
        if (slice->start != window->bytes + window->start) {
            slice->start = window->bytes + window->start;
            parse_slice(batch, window, slice);
        }
        slice->first_line = window->line;
        window->line += slice->n_lines;
        window->start = (size_t)(slice->stop - window->bytes);
        if (slice->fault == LSS_ROW_UNFINISHED && !window->last)
            batch->n_slices = s + 1;
        else if (slice->fault != LSS_ROWS_SOUND)
            return report_fault(batch, slice, window, err);
    }
    return LSS_OK;
}

void lss_batch_free(lss_batch *batch)
{
    for (size_t s = 0; s < LSS_SLICES; s++) {
        free(batch->slices[s].cells);
        free(batch->slices[s].lines);
    }
}
