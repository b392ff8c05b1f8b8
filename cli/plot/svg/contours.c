/* Each class paints the region above its lower break, over the classes below it. The region's
 * edge crosses a cell's sides where linear interpolation puts it (marching squares). */
#include "marks.h"

typedef struct corner {
    double x, y, z;
} corner;

static void add_part_above(cli_text *path, const corner cell[4], double level)
{
    char command = 'M';
    for (int c = 0; c < 4; c++) {
        const corner from = cell[c], to = cell[(c + 1) % 4];
        if (from.z >= level) {
            cli_append(path, "%c%.1f %.1f", command, from.x, from.y);
            command = 'L';
        }
        if ((from.z >= level) != (to.z >= level)) {
            const double share = (level - from.z) / (to.z - from.z);
            cli_append(path, "%c%.1f %.1f", command, from.x + share * (to.x - from.x),
                       from.y + share * (to.y - from.y));
            command = 'L';
        }
    }
}

/* The cells between two lines of the grid. A run of whole cells becomes one rectangle. */
static void add_strip(cli_text *path, size_t count, const corner *near, const corner *far,
                      double level)
{
    size_t run_start = 0;
    for (size_t i = 0; i < count; i++) {
        const size_t next = i + 1 < count ? i + 1 : i;
        const corner cell[4] = {near[i], near[next], far[next], far[i]};
        const bool known = next > i && isfinite(cell[0].z + cell[1].z + cell[2].z + cell[3].z);
        if (known && fmin(fmin(cell[0].z, cell[1].z), fmin(cell[2].z, cell[3].z)) >= level)
            continue;
        if (run_start < i)
            cli_append(path, "M%.1f %.1fH%.1fV%.1fH%.1f", near[run_start].x, near[i].y, near[i].x,
                       far[i].y, near[run_start].x);
        if (known)
            add_part_above(path, cell, level);
        run_start = i + 1;
    }
}

void cli_contours(cli_panel *panel, size_t nx, const double *x, size_t ny, const double *y,
                  const double *z, const cli_shades *shades)
{
    corner *corners = CLI_NEW(panel->pool, corner, nx * ny);
    for (size_t j = 0; j < ny; j++)
        for (size_t i = 0; i < nx; i++)
            corners[i + nx * j] =
                (corner){cli_place(&panel->x, x[i]), cli_place(&panel->y, y[j]), z[i + nx * j]};
    for (size_t s = 0; s < shades->count; s++) {
        cli_append(&panel->marks, "<path class=\"contour\" fill=\"%s\" d=\"", shades->colours[s]);
        for (size_t j = 0; j + 1 < ny; j++)
            add_strip(&panel->marks, nx, corners + nx * j, corners + nx * (j + 1),
                      s == 0 ? -INFINITY : shades->breaks[s]);
        cli_append(&panel->marks, "\"/>\n");
    }
}
