#include "core/table/outline.h"

#include "core/base/number.h"
#include "core/table/settings.h"

#include <string.h>

enum { LONGEST_PREAMBLE = 30 };

/* Whether a field consists of digits and what stands between them in numbers and dates. */
static bool looks_numeric(const lss_field *field)
{
    bool any_digit = false;
    for (size_t i = 0; i < field->length; i++) {
        const char c = field->text[i];
        if (lss_is_digit(c))
            any_digit = true;
        else if (c != '.' && !strchr(any_digit ? "+-,:/ eE" : "+-,", c))
            return false;
    }
    return any_digit;
}

static lss_row_outline outline_row(lss_scanner *scanner)
{
    static const lss_read_settings usual = {0};
    lss_row_outline row = {.start = scanner->at, .line = scanner->line};
    for (bool more = true; more;) {
        lss_field field;
        more = lss_scan_field(scanner, &field);
        if (row.n_fields++ == 0)
            row.first = field;
        if (field.length == 0)
            continue;
        row.extent = row.n_fields;
        row.n_filled++;
        if (looks_numeric(&field))
            row.n_numbers++;
        else
            row.n_words += !lss_settings_is_gap(&usual, field.text, field.length);
    }
    return row;
}

static size_t count_of_width(const lss_outline *outline, size_t from, size_t width)
{
    size_t count = 0;
    for (size_t i = from; i < outline->n_rows; i++)
        count += outline->rows[i].n_fields == width;
    return count;
}

/* The most frequent width above 1, and among equals the last, since titles come first. */
static size_t usual_width(const lss_outline *outline)
{
    size_t width = 1, most = 0;
    for (size_t i = 0; i < outline->n_rows; i++) {
        const size_t candidate = outline->rows[i].n_fields;
        if (candidate == 1 || candidate == width)
            continue;
        const size_t count = count_of_width(outline, 0, candidate);
        if (count >= most) {
            most = count;
            width = candidate;
        }
    }
    return width;
}

/* A header is about as wide and as full as the rows below it. */
static bool spans_table(const lss_outline *outline, size_t i)
{
    const lss_row_outline *row = &outline->rows[i], *next = row + 1;
    return row->n_fields > 1 && row->extent <= outline->width + 1 &&
           (row->n_fields == outline->width || next->n_fields == outline->width) &&
           row->n_fields + 1 >= next->extent &&
           (2 * row->n_filled > next->n_filled || (row->n_filled > 1 && next->n_numbers > 0)) &&
           (row->n_filled > 1 || next->n_numbers > 0);
}

/* Words above numbers. */
static bool names_columns(const lss_row_outline *row)
{
    return row->n_numbers == 0 && row[1].n_numbers > 0 && row->n_words > row[1].n_words;
}

/* Whether taking row i as the header, and all above it as titles, cannot hide a ragged file. */
static bool is_clear_header(const lss_outline *outline, size_t i)
{
    const lss_row_outline *row = &outline->rows[i];
    if (2 * count_of_width(outline, i + 1, outline->width) < outline->n_rows - i - 1)
        return false;
    if (row->after_blank || row[-1].n_filled == 1)
        return row->n_words > 0 && !looks_numeric(&row->first) &&
               (row->after_blank || row->n_numbers == 0 || row->n_fields > 2);
    return names_columns(row);
}

static bool start_alike(const lss_row_outline *a, const lss_row_outline *b)
{
    return a->first.length == b->first.length &&
           memcmp(a->first.text, b->first.text, a->first.length) == 0;
}

/* Titles can be as wide as a narrow table. Then a better header follows soon, before any data. */
static size_t better_header(const lss_outline *outline, size_t first)
{
    const lss_row_outline *title = &outline->rows[first];
    for (size_t i = first + 1; i + 1 < outline->n_rows && i < first + LONGEST_PREAMBLE; i++) {
        const lss_row_outline *row = &outline->rows[i], *above = row - 1;
        if (looks_numeric(&above->first) || start_alike(row, title))
            break;
        const bool set_apart =
            row->after_blank || *above->start == '#' ||
            (above == title && (title->n_filled < row->n_filled || title->n_numbers > 0));
        if (set_apart && names_columns(row) && spans_table(outline, i))
            return i;
    }
    return first;
}

static size_t find_header(const lss_outline *outline)
{
    for (size_t i = 0; i + 1 < outline->n_rows; i++)
        if (spans_table(outline, i)) {
            const size_t header = better_header(outline, i);
            return header == 0 || header > i || is_clear_header(outline, i) ? header : 0;
        }
    return 0;
}

void lss_outline_draw(lss_scanner scanner, bool titles, lss_outline *outline)
{
    outline->separator = scanner.separator;
    outline->n_rows = 0;
    for (bool after_blank = false;
         scanner.at < scanner.end && outline->n_rows < LSS_OUTLINE_ROWS;) {
        lss_row_outline row = outline_row(&scanner);
        if (scanner.fault != LSS_QUOTES_SOUND) {
            scanner.fault = LSS_QUOTES_SOUND;
            lss_scan_line(&scanner);
        }
        row.after_blank = after_blank;
        after_blank = row.n_filled == 0;
        if (row.n_filled > 0)
            outline->rows[outline->n_rows++] = row;
    }
    outline->width = usual_width(outline);
    outline->header = titles ? find_header(outline) : 0;
    outline->support = 0;
    if (outline->n_rows > 0 && outline->rows[outline->header].n_fields > 1)
        outline->support = 1 + count_of_width(outline, outline->header + 1, outline->width);
}
