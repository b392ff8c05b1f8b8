/* One panel of a picture: its titles, two axes, and the frame that marks are drawn in. Fill the
 * first fields, call cli_panel_begin, draw with marks.h and keys.h, and call cli_panel_end. */
#ifndef CLI_PANEL_H
#define CLI_PANEL_H

#include "colour.h"
#include "sheet.h"
#include "words.h"

enum { CLI_SMALL_TEXT = 11, CLI_LINE_HEIGHT = 13 };

typedef struct cli_panel {
    const char *title;
    const char *subtitle; /**< May be NULL. It gets two lines at most. */
    cli_axis x, y;
    double key_width; /**< Room on the right of the frame. */

    cli_sheet *sheet;
    cli_pool *pool;
    double left, right, top, bottom,
        height;     /**< The frame's edges, and the whole panel's height. */
    cli_text marks; /**< Cut off at the frame. */
    cli_text notes; /**< Drawn over them, anywhere. */
} cli_panel;

void cli_panel_begin(cli_panel *panel, cli_sheet *sheet);

/** Adds the panel to its sheet, if there is room. */
void cli_panel_end(cli_panel *panel);

/** Whether an x axis could show all these levels, on one line or staggered on two. */
bool cli_levels_fit_across(size_t count, const char *const *levels);

typedef enum cli_anchor { CLI_START, CLI_MIDDLE, CLI_END } cli_anchor;

/** Small text, centred vertically on pixel y. */
void cli_note(cli_panel *panel, double x, double y, cli_anchor anchor, const char *colour,
              const char *words);

#endif
