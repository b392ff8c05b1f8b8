/* A sheet collects finished panels. They become one SVG file, or separate figures of a page. */
#ifndef CLI_SHEET_H
#define CLI_SHEET_H

#include "pool.h"

enum { CLI_PANEL_WIDTH = 400, CLI_PANEL_HEIGHT = 300, CLI_MOST_PANELS = 48 };

typedef struct cli_figure {
    const char *description; /**< Plain text, for readers who cannot see it. */
    const char *svg;
    double height;
} cli_figure;

/** Start with `{pool}`. */
typedef struct cli_sheet {
    cli_pool *pool;
    size_t count;
    bool overflowed; /**< Some panels found no room. */
    cli_figure figures[CLI_MOST_PANELS];
} cli_sheet;

/** To be asked before making a panel. A refusal is remembered in `overflowed`. */
bool cli_sheet_has_room(cli_sheet *sheet);

/** A whole SVG document, with the panels in that many columns; 0 chooses. */
const char *cli_sheet_svg(const cli_sheet *sheet, size_t n_columns);

/** An <svg> element for one panel, which takes the width that a page gives it. */
void cli_append_figure(cli_text *page, const cli_figure *figure);

#endif
