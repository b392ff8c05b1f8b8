#include "marks.h"

typedef struct pixel {
    double x, y;
} pixel;

static pixel place(const cli_panel *panel, double x, double y)
{
    return (pixel){cli_place(&panel->x, x), cli_place(&panel->y, y)};
}

static bool exists(pixel p)
{
    return !isnan(p.x) && !isnan(p.y);
}

static bool within(double distance, pixel a, pixel b)
{
    return fabs(a.x - b.x) < distance && fabs(a.y - b.y) < distance;
}

static void open_path(cli_panel *panel, const char *role)
{
    cli_append(&panel->marks, "<path class=\"%s\" d=\"", role);
}

static void stroke_path(cli_panel *panel, cli_pen pen)
{
    cli_append(&panel->marks, "\" stroke=\"%s\" stroke-width=\"%g\"%s%s/>\n", pen.colour, pen.width,
               pen.dashed ? " stroke-dasharray=\"4 3\"" : " stroke-linecap=\"round\"",
               pen.faint ? " opacity=\"0.55\"" : "");
}

void cli_line(cli_panel *panel, cli_points points, cli_pen pen)
{
    open_path(panel, "line");
    pixel last = {NAN, NAN};
    for (size_t i = 0; i < points.count; i++) {
        const pixel p = place(panel, points.x[i], points.y[i]);
        if (within(1, p, last) && i + 1 < points.count)
            continue;
        if (exists(p))
            cli_append(&panel->marks, "%c%.1f %.1f", exists(last) ? 'L' : 'M', p.x, p.y);
        last = p;
    }
    stroke_path(panel, pen);
}

static void join(cli_panel *panel, const char *role, pixel from, pixel to, cli_pen pen)
{
    if (!exists(from) || !exists(to))
        return;
    open_path(panel, role);
    cli_append(&panel->marks, "M%.1f %.1fL%.1f %.1f", from.x, from.y, to.x, to.y);
    stroke_path(panel, pen);
}

void cli_segment(cli_panel *panel, double x0, double y0, double x1, double y1, cli_pen pen)
{
    join(panel, "segment", place(panel, x0, y0), place(panel, x1, y1), pen);
}

void cli_horizontal(cli_panel *panel, double y, cli_pen pen)
{
    const double at = cli_place(&panel->y, y);
    join(panel, "horizontal", (pixel){panel->left, at}, (pixel){panel->right, at}, pen);
}

void cli_vertical(cli_panel *panel, double x, cli_pen pen)
{
    const double at = cli_place(&panel->x, x);
    join(panel, "vertical", (pixel){at, panel->bottom}, (pixel){at, panel->top}, pen);
}

void cli_band(cli_panel *panel, size_t count, const double *x, const double *lower,
              const double *upper, const char *colour)
{
    cli_text outline = cli_text_start(panel->pool);
    for (size_t step = 0; step < 2 * count; step++) {
        const size_t i = step < count ? step : 2 * count - 1 - step;
        const pixel p = place(panel, x[i], step < count ? lower[i] : upper[i]);
        if (exists(p) && !isnan(lower[i]) && !isnan(upper[i]))
            cli_append(&outline, "%c%.1f %.1f", outline.length ? 'L' : 'M', p.x, p.y);
    }
    if (outline.length > 0)
        cli_append(&panel->marks, "<path class=\"band\" d=\"%sZ\" fill=\"%s\" opacity=\"0.18\"/>\n",
                   outline.data, colour);
}

void cli_box(cli_panel *panel, cli_range x, cli_range y, const char *colour)
{
    const pixel a = place(panel, x.low, y.low), b = place(panel, x.high, y.high);
    if (exists(a) && exists(b))
        cli_append(&panel->marks,
                   "<path class=\"box\" d=\"M%.1f %.1fV%.1fH%.1fV%.1fZ\" fill=\"%s\"/>\n", a.x, a.y,
                   b.y, b.x, a.y, colour);
}

/* A dot is a line of no length with round ends, a third of the size of a <circle>. */
static void add_dot(cli_text *path, pixel p)
{
    cli_append(path, "M%.1f %.1fh0", p.x, p.y);
}

void cli_dots(cli_panel *panel, cli_points points, cli_pen pen)
{
    open_path(panel, "dots");
    pixel last = {NAN, NAN};
    for (size_t i = 0; i < points.count; i++) {
        const pixel p = place(panel, points.x[i], points.y[i]);
        if (exists(p) && !within(pen.width / 4, p, last))
            add_dot(&panel->marks, last = p);
    }
    stroke_path(panel, pen);
}

void cli_specks(cli_panel *panel, cli_points points)
{
    enum { MOST_SPECKS = 600 };
    open_path(panel, "specks");
    for (size_t i = 0; i < points.count; i += points.count / MOST_SPECKS + 1) {
        const pixel p = place(panel, points.x[i], points.y[i]);
        if (exists(p))
            add_dot(&panel->marks, p);
    }
    stroke_path(panel, (cli_pen){"#ffffff", 1.8, .faint = true});
}

void cli_ring(cli_panel *panel, double x, double y)
{
    const pixel p = place(panel, x, y);
    if (exists(p))
        cli_append(&panel->notes,
                   "<circle class=\"choice\" cx=\"%.1f\" cy=\"%.1f\" r=\"4\" fill=\"#ffffff\" "
                   "stroke=\"" CLI_VERMILION "\" stroke-width=\"2.5\"/>\n",
                   p.x, p.y);
}

typedef struct cell {
    pixel first;
    double count;
} cell;

void cli_cloud(cli_panel *panel, cli_points points)
{
    enum { CELL = 3, ACROSS = CLI_PANEL_WIDTH / CELL + 1, N_GREYS = 6, FEW_POINTS = 1000 };
    const size_t n_cells = ACROSS * (size_t)(panel->height / CELL + 1);
    cell *cells = CLI_NEW(panel->pool, cell, n_cells);
    double fullest = 8;
    for (size_t i = 0; i < points.count; i++) {
        const pixel p = place(panel, points.x[i], points.y[i]);
        if (!(p.x >= panel->left && p.x <= panel->right && p.y >= panel->top &&
              p.y <= panel->bottom))
            continue;
        cell *c = &cells[(size_t)(p.y / CELL) * ACROSS + (size_t)(p.x / CELL)];
        if (c->count++ == 0)
            c->first = p;
        fullest = fmax(fullest, c->count);
    }
    for (int grey = 0; grey < N_GREYS; grey++) {
        open_path(panel, "cloud");
        for (size_t c = 0; c < n_cells; c++)
            if (cells[c].count > 0 &&
                lround((N_GREYS - 1) * log(cells[c].count) / log(fullest)) == grey)
                add_dot(&panel->marks, cells[c].first);
        const unsigned light = (points.count < FEW_POINTS ? 170U : 205U) - 15U * (unsigned)grey;
        stroke_path(panel, (cli_pen){cli_format(panel->pool, "#%06x", light * 0x010101U),
                                     .width = fullest > 50 ? CELL + 1.5 : CELL});
    }
}

void cli_rug(cli_panel *panel, size_t count, const double *x)
{
    double counts[CLI_PANEL_WIDTH + 1] = {0}, fullest = 1;
    for (size_t i = 0; i < count; i++) {
        const double at = cli_place(&panel->x, x[i]);
        if (at >= panel->left && at <= panel->right)
            fullest = fmax(fullest, ++counts[lround(at)]);
    }
    open_path(panel, "rug");
    for (int at = 0; at <= CLI_PANEL_WIDTH; at++)
        if (counts[at] > 0)
            cli_append(&panel->marks, "M%d %gv-%.1f", at, panel->bottom,
                       2 + 6 * counts[at] / fullest);
    stroke_path(panel, (cli_pen){CLI_INK, 1, .faint = true});
}
