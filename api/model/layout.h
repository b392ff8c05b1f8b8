/* Text for a terminal. Names come from data and from model files, so whatever could steer the
 * terminal is written as an escape. */
#ifndef LSS_API_LAYOUT_H
#define LSS_API_LAYOUT_H

#include "core/base/arena.h"
#include "core/base/text.h"

/** Zeroed, it is empty. A failure shows in one of its members. */
typedef struct lss_page {
    lss_arena arena;
    lss_buffer text;
} lss_page;

/** A text that lasts as long as the page; "" after a failure. */
#define LSS_PHRASE(page, ...) lss_or_empty(lss_arena_format(&(page)->arena, __VA_ARGS__))

static inline const char *lss_or_empty(const char *text)
{
    return text ? text : "";
}

/** Four significant digits or more; "" for NAN. */
const char *lss_page_number(lss_page *page, double value);

/** Adds a line, which is folded at spaces if it is long. */
void lss_page_line(lss_page *page, size_t indent, const char *text);

/** A table: its headings, then its cells row by row. Start with `{page, n_columns}`. */
typedef struct lss_grid {
    lss_page *page;
    size_t n_columns, count;
    struct lss_cell *cells;
} lss_grid;

void lss_grid_text(lss_grid *grid, const char *text);
/** A number that is already text. Numbers are aligned at their decimal points. */
void lss_grid_digits(lss_grid *grid, const char *text);
void lss_grid_number(lss_grid *grid, double value);
void lss_grid_p_value(lss_grid *grid, double p);

/** Starts a table with these headings, which end with NULL. */
lss_grid lss_grid_start(lss_page *page, const char *const *headings);

/** Adds the table and an empty line, without its empty columns. Without rows, it adds nothing. */
void lss_grid_print(const lss_grid *grid, size_t indent);

/** Frees the page. If `status` and the page are sound, `text` takes over what was written. */
lss_status lss_page_finish(lss_page *page, lss_status status, char **text, lss_error *err);

#endif
