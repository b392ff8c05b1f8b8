/* What is drawn inside a panel's frame, in the units of its axes. Points with a NaN are left out,
 * and so is detail below a pixel, which bounds the size of a file. */
#ifndef CLI_MARKS_H
#define CLI_MARKS_H

#include "panel.h"

typedef struct cli_points {
    size_t count;
    const double *x, *y;
} cli_points;

typedef struct cli_pen {
    const char *colour;
    double width;
    bool dashed, faint;
} cli_pen;

/** For zero lines and the like. */
#define CLI_GUIDE ((cli_pen){CLI_GREY, 1, .dashed = true})

void cli_line(cli_panel *panel, cli_points points, cli_pen pen);
void cli_segment(cli_panel *panel, double x0, double y0, double x1, double y1, cli_pen pen);

/** Lines across the whole frame. */
void cli_horizontal(cli_panel *panel, double y, cli_pen pen);
void cli_vertical(cli_panel *panel, double x, cli_pen pen);

/** A translucent area between two curves. */
void cli_band(cli_panel *panel, size_t count, const double *x, const double *lower,
              const double *upper, const char *colour);

void cli_box(cli_panel *panel, cli_range x, cli_range y, const char *colour);

/** Dots as wide as the pen. One that falls on the dot before it is left out. */
void cli_dots(cli_panel *panel, cli_points points, cli_pen pen);

/** A ring that marks the chosen point. */
void cli_ring(cli_panel *panel, double x, double y);

/** A scatter of any size: one dot for each small cell that holds points, darker for more. */
void cli_cloud(cli_panel *panel, cli_points points);

/** A few hundred of the points, tiny and pale, to show where a surface rests on data. */
void cli_specks(cli_panel *panel, cli_points points);

/** Ticks along the bottom for each pixel that holds values, taller for more. */
void cli_rug(cli_panel *panel, size_t count, const double *x);

/** Filled contours of z[i + nx j], the value at (x[i], y[j]). */
void cli_contours(cli_panel *panel, size_t nx, const double *x, size_t ny, const double *y,
                  const double *z, const cli_shades *shades);

#endif
