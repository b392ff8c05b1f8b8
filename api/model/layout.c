#include "api/model/layout.h"

#include "core/base/utf8.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum {
    PAGE_WIDTH = 100,
    WIDEST_COLUMN = 60, /* A longer cell pushes only its own row aside. */
    GUTTER = 2
};

typedef struct lss_cell {
    const char *text;
    bool is_number;
} cell;

const char *lss_page_number(lss_page *page, double value)
{
    const double size = fabs(value);
    if (isnan(value))
        return "";
    if (value == 0)
        return "0";
    if (size < 1e-4 || size >= 1e7)
        return LSS_PHRASE(page, "%.3e", value);
    const int decimals = size >= 1000 || value == floor(value) ? 0 : 3 - (int)floor(log10(size));
    return LSS_PHRASE(page, "%.*f", decimals, value);
}

/* In a terminal's cells: none for combining marks, and two for East Asian scripts and emoji. */
static size_t width_of(uint32_t code)
{
    if (code >= 0x300 && code < 0x370)
        return 0;
    const bool wide = (code >= 0x2E80 && code < 0xA4D0) || (code >= 0xAC00 && code < 0xD7A4) ||
                      (code >= 0xFF00 && code < 0xFF61) || (code >= 0x1F300 && code < 0x40000);
    return wide ? 2 : 1;
}

/* Returns the width of `length` bytes, and writes them unless `out` is NULL. */
static size_t show(lss_buffer *out, const char *text, size_t length)
{
    size_t width = 0;
    for (size_t at = 0; at < length;) {
        uint32_t code = 0;
        const size_t bytes = lss_utf8_decode(text + at, &code);
        const bool plain = lss_is_printable(code);
        if (out && plain)
            lss_buffer_append(out, text + at, bytes);
        for (size_t b = 0; out && !plain && b < bytes; b++)
            lss_buffer_format(out, "\\x%02x", (unsigned char)text[at + b]);
        width += plain ? width_of(code) : 4 * bytes;
        at += bytes;
    }
    return width;
}

static size_t pad(lss_buffer *out, size_t at, size_t target)
{
    for (; at < target; at++)
        lss_buffer_append(out, " ", 1);
    return at;
}

/* Up to the next space. A short call, such as s(x, k=5), counts as one word. */
static size_t word_length(const char *text)
{
    const size_t start = strspn(text, " ");
    int depth = 0;
    for (size_t at = start; at < WIDEST_COLUMN; at++) {
        if (!text[at] || (text[at] == ' ' && depth <= 0))
            return at;
        depth += (text[at] == '(') - (text[at] == ')');
    }
    return start + strcspn(text + start, " ");
}

/* Writes from position `at` on, and goes on at `margin` after a fold. */
static void fold(lss_buffer *out, size_t at, size_t margin, const char *text)
{
    for (bool first = true; *text; first = false) {
        size_t length = word_length(text);
        if (!first && at + show(NULL, text, length) > PAGE_WIDTH) {
            lss_buffer_append(out, "\n", 1);
            at = pad(out, 0, margin);
            text++;
            length--;
        }
        at += show(out, text, length);
        text += length;
    }
}

void lss_page_line(lss_page *page, size_t indent, const char *text)
{
    fold(&page->text, pad(&page->text, 0, indent), indent + 4, text);
    lss_buffer_append(&page->text, "\n", 1);
}

static void add_cell(lss_grid *grid, const char *text, bool is_number)
{
    cell *cells = lss_arena_extend(&grid->page->arena, grid->cells, grid->count, sizeof *cells);
    if (cells) {
        grid->cells = cells;
        cells[grid->count++] = (cell){text, is_number};
    }
}

void lss_grid_text(lss_grid *grid, const char *text)
{
    add_cell(grid, text, false);
}

void lss_grid_digits(lss_grid *grid, const char *text)
{
    add_cell(grid, text, true);
}

void lss_grid_number(lss_grid *grid, double value)
{
    lss_grid_digits(grid, lss_page_number(grid->page, value));
}

void lss_grid_p_value(lss_grid *grid, double p)
{
    lss_grid_digits(grid, isnan(p) ? "" : p < 1e-4 ? "<0.0001" : LSS_PHRASE(grid->page, "%.4f", p));
}

lss_grid lss_grid_start(lss_page *page, const char *const *headings)
{
    lss_grid grid = {.page = page};
    for (; headings[grid.n_columns]; grid.n_columns++)
        lss_grid_text(&grid, headings[grid.n_columns]);
    return grid;
}

typedef struct column {
    size_t width;         /* 0 for a column without values. */
    size_t whole, places; /* Of its numbers, before the decimal point and from it on. */
} column;

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static size_t cell_width(const cell *c)
{
    return show(NULL, c->text, strlen(c->text));
}

static column measure(const lss_grid *grid, size_t j)
{
    column found = {0};
    for (size_t i = grid->n_columns + j; i < grid->count; i += grid->n_columns) {
        const cell *c = &grid->cells[i];
        found.width = larger(found.width, cell_width(c));
        if (c->is_number) {
            found.whole = larger(found.whole, strcspn(c->text, "."));
            found.places = larger(found.places, strlen(c->text) - strcspn(c->text, "."));
        }
    }
    if (found.width > 0)
        found.width =
            larger(larger(found.width, found.whole + found.places), cell_width(&grid->cells[j]));
    found.width = found.width < WIDEST_COLUMN ? found.width : WIDEST_COLUMN;
    return found;
}

/* The cells that its column has after the start of `c`. Columns of numbers are flush right. */
static size_t reach(const cell *c, const column *in)
{
    if (c->is_number)
        return strcspn(c->text, ".") + in->places;
    return in->whole > 0 ? cell_width(c) : in->width;
}

static void print_row(const lss_grid *grid, const cell *cells, const column *columns, size_t indent)
{
    lss_buffer *out = &grid->page->text;
    size_t at = 0, end = indent;
    for (size_t j = 0; j < grid->n_columns; j++) {
        if (columns[j].width == 0)
            continue;
        end += columns[j].width;
        if (*cells[j].text) {
            const size_t back = reach(&cells[j], &columns[j]);
            at = pad(out, at, larger(end > back ? end - back : 0, at ? at + GUTTER : 0));
            if (j + 1 == grid->n_columns)
                fold(out, at, at, cells[j].text);
            else
                at += show(out, cells[j].text, strlen(cells[j].text));
        }
        end += GUTTER;
    }
    lss_buffer_append(out, "\n", 1);
}

void lss_grid_print(const lss_grid *grid, size_t indent)
{
    column *columns = LSS_NEW(&grid->page->arena, column, grid->n_columns);
    if (!columns || grid->page->arena.failed || grid->n_columns == 0 ||
        grid->count <= grid->n_columns)
        return;
    for (size_t j = 0; j < grid->n_columns; j++)
        columns[j] = measure(grid, j);
    for (size_t i = 0; i + grid->n_columns <= grid->count; i += grid->n_columns)
        print_row(grid, grid->cells + i, columns, indent);
    lss_page_line(grid->page, 0, "");
}

lss_status lss_page_finish(lss_page *page, lss_status status, char **text, lss_error *err)
{
    if (page->arena.failed || page->text.failed)
        status = LSS_OUT_OF_MEMORY(err);
    if (status == LSS_OK)
        *text = page->text.data;
    else
        free(page->text.data);
    lss_arena_free(&page->arena);
    return status;
}
