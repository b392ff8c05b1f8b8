#include "panel.h"

enum {
    EDGE = 10, /* Between the panel's side and anything in it. */
    GAP = 5,
    TITLE_TEXT = 13,
    AXIS_TEXT = 12,
    AXIS_TITLE_ROOM = 18,
    WIDEST_LEVEL = 130,
    NARROWEST_FRAME = 310, /* Of a panel with numbers on its y axis, and no key. */
    X_SPACING = 38,
    Y_SPACING = 26
};
static const double BOLD_WIDENING = 1.13;

void cli_note(cli_panel *panel, double x, double y, cli_anchor anchor, const char *colour,
              const char *words)
{
    static const char *const anchors[] = {"start", "middle", "end"};
    cli_append(&panel->notes,
               "<text x=\"%.1f\" y=\"%.1f\" text-anchor=\"%s\" fill=\"%s\">%s</text>\n", x,
               y + 0.35 * CLI_SMALL_TEXT, anchors[anchor], colour, cli_escape(panel->pool, words));
}

static void draw_titles(cli_panel *panel)
{
    cli_pool *pool = panel->pool;
    const double width = CLI_PANEL_WIDTH - 2 * EDGE;
    cli_append(
        &panel->notes, "<text x=\"%d\" y=\"20\" font-size=\"%d\" font-weight=\"bold\">%s</text>\n",
        EDGE, TITLE_TEXT,
        cli_escape(pool, cli_shorten(pool, panel->title, TITLE_TEXT * BOLD_WIDENING, width)));
    const char *rest = panel->subtitle ? panel->subtitle : "";
    panel->top = 46;
    if (*rest)
        cli_note(panel, EDGE, 32, CLI_START, CLI_GREY,
                 cli_take_line(pool, &rest, CLI_SMALL_TEXT, width));
    if (*rest) {
        cli_note(panel, EDGE, 32 + CLI_LINE_HEIGHT, CLI_START, CLI_GREY,
                 cli_shorten(pool, rest, CLI_SMALL_TEXT, width));
        panel->top += CLI_LINE_HEIGHT;
    }
}

/* Whether labels that are `stride` levels apart clear each other. */
static bool levels_clear(size_t count, const char *const *levels, size_t stride, double width)
{
    const double room = (double)stride * width / ((double)count + 0.2) - GAP;
    for (size_t i = 0; i < count; i++)
        if (cli_text_width(levels[i], CLI_SMALL_TEXT) > room)
            return false;
    return true;
}

bool cli_levels_fit_across(size_t count, const char *const *levels)
{
    enum { FEWEST_STAGGERED = 9 };
    return levels_clear(count, levels, count >= FEWEST_STAGGERED ? 2 : 1, NARROWEST_FRAME);
}

static bool is_staggered(const cli_axis *x)
{
    return x->scale == CLI_LEVELS && !levels_clear(x->n_levels, x->levels, 1, NARROWEST_FRAME) &&
           cli_levels_fit_across(x->n_levels, x->levels);
}

static void lay_out(cli_panel *panel)
{
    cli_axis *x = &panel->x, *y = &panel->y;
    const double below = EDGE + (x->title ? AXIS_TITLE_ROOM : 0) +
                         (x->scale == CLI_HIDDEN ? 0 : GAP + CLI_LINE_HEIGHT) +
                         (is_staggered(x) ? CLI_LINE_HEIGHT : 0);
    panel->height =
        fmax(CLI_PANEL_HEIGHT, panel->top + (double)(y->n_levels + 1) * CLI_LINE_HEIGHT + below);
    panel->bottom = panel->height - below;
    cli_axis_lay_out(y, panel->bottom, panel->top, Y_SPACING, panel->pool);

    const double labels = fmin(fmax(cli_widest_tick(y, CLI_SMALL_TEXT), 30), WIDEST_LEVEL);
    panel->left =
        EDGE + (y->title ? AXIS_TITLE_ROOM : 0) + (y->scale == CLI_HIDDEN ? 0 : ceil(labels) + GAP);
    panel->right = CLI_PANEL_WIDTH - EDGE - fmax(ceil(panel->key_width), GAP);
    cli_axis_lay_out(x, panel->left, panel->right, X_SPACING, panel->pool);
    const double needed = cli_widest_tick(x, CLI_SMALL_TEXT) + 2 * GAP;
    if (needed > X_SPACING)
        cli_axis_lay_out(x, panel->left, panel->right, needed, panel->pool);
}

/* A label that would touch the last one on its line, or leave the panel, is left out. */
static void draw_x_ticks(cli_panel *panel, cli_text *grid)
{
    const cli_axis *x = &panel->x;
    const size_t n_lines = is_staggered(x) ? 2 : 1;
    const double widest = fmin(cli_widest_tick(x, CLI_SMALL_TEXT), WIDEST_LEVEL);
    double last[2] = {-INFINITY, -INFINITY};
    for (size_t i = 0; i < x->n_ticks; i++) {
        const char *label = cli_shorten(panel->pool, x->ticks[i].label, CLI_SMALL_TEXT, widest);
        const double at = cli_place(x, x->ticks[i].value);
        const double half = cli_text_width(label, CLI_SMALL_TEXT) / 2;
        const size_t line = i % n_lines;
        if (fabs(at - last[line]) < widest + 2 || at + half > CLI_PANEL_WIDTH)
            continue;
        last[line] = at;
        cli_append(grid, "M%.1f %gV%g", at, panel->top, panel->bottom);
        cli_note(panel, at, panel->bottom + 11 + (double)line * CLI_LINE_HEIGHT, CLI_MIDDLE,
                 CLI_GREY, label);
    }
}

static void draw_y_ticks(cli_panel *panel, cli_text *grid)
{
    for (size_t i = 0; i < panel->y.n_ticks; i++) {
        const cli_tick tick = panel->y.ticks[i];
        const double at = cli_place(&panel->y, tick.value);
        cli_append(grid, "M%g %.1fH%g", panel->left, at, panel->right);
        cli_note(panel, panel->left - GAP, at, CLI_END, CLI_GREY,
                 cli_shorten(panel->pool, tick.label, CLI_SMALL_TEXT, WIDEST_LEVEL));
    }
}

static void draw_axis_title(cli_panel *panel, const cli_axis *axis)
{
    if (!axis->title)
        return;
    const double middle = (axis->start + axis->end) / 2, room = fabs(axis->end - axis->start) + 20;
    const char *place =
        axis == &panel->x
            ? cli_format(panel->pool, "translate(%.1f %g)", middle, panel->height - EDGE - 2)
            : cli_format(panel->pool, "translate(%d %.1f) rotate(-90)", 2 * EDGE, middle);
    cli_append(&panel->notes,
               "<text transform=\"%s\" text-anchor=\"middle\" font-size=\"%d\">%s</text>\n", place,
               AXIS_TEXT,
               cli_escape(panel->pool, cli_shorten(panel->pool, axis->title, AXIS_TEXT, room)));
}

static void draw_axes(cli_panel *panel)
{
    cli_text grid = cli_text_start(panel->pool);
    cli_append(&panel->notes, "<g class=\"x\">\n");
    draw_x_ticks(panel, &grid);
    cli_append(&panel->notes, "</g>\n<g class=\"y\">\n");
    draw_y_ticks(panel, &grid);
    cli_append(&panel->notes, "</g>\n");
    draw_axis_title(panel, &panel->x);
    draw_axis_title(panel, &panel->y);
    if (grid.length == 0)
        return;
    cli_append(&panel->marks, "<path d=\"%s\" stroke=\"" CLI_PALE "\"/>\n", grid.data);
    cli_append(&panel->notes, "<path d=\"M%g %gV%gH%g\" fill=\"none\" stroke=\"#999999\"/>\n",
               panel->left, panel->top, panel->bottom, panel->right);
}

void cli_panel_begin(cli_panel *panel, cli_sheet *sheet)
{
    panel->sheet = sheet;
    panel->pool = sheet->pool;
    panel->marks = cli_text_start(sheet->pool);
    panel->notes = cli_text_start(sheet->pool);
    draw_titles(panel);
    lay_out(panel);
    draw_axes(panel);
}

void cli_panel_end(cli_panel *panel)
{
    if (!cli_sheet_has_room(panel->sheet))
        return;
    /* An inner <svg> clips without an id, which would have to be unique on a page. */
    const double x = panel->left, y = panel->top, w = panel->right - x, h = panel->bottom - y;
    panel->sheet->figures[panel->sheet->count++] = (cli_figure){
        .description = panel->subtitle
                           ? cli_format(panel->pool, "%s. %s", panel->title, panel->subtitle)
                           : panel->title,
        .svg = cli_format(panel->pool,
                          "<svg x=\"%g\" y=\"%g\" width=\"%g\" height=\"%g\" "
                          "viewBox=\"%g %g %g %g\" fill=\"none\">\n%s</svg>\n"
                          "<g font-size=\"%d\">\n%s</g>\n",
                          x, y, w, h, x, y, w, h, panel->marks.data, CLI_SMALL_TEXT,
                          panel->notes.data),
        .height = panel->height,
    };
}
