/* A map whose regions are shaded by their effect. */
#include "effect.h"

#include <stdlib.h>
#include <string.h>

typedef struct region {
    const char *name;
    double effect;
} region;

static int by_name(const void *a, const void *b)
{
    return strcmp(((const region *)a)->name, ((const region *)b)->name);
}

/* How long a unit of x is beside one of y. Coordinates that can be degrees are taken as such. */
static double stretch_of(cli_range x, cli_range y)
{
    const bool degrees = x.low >= -180 && x.high <= 360 && y.low >= -90 && y.high <= 90;
    return degrees ? fmax(cos((y.low + y.high) / 2 * M_PI / 180), 0.1) : 1;
}

/* Widens one axis so that shapes are kept. */
static void keep_shapes(cli_panel *panel)
{
    cli_range *x = &panel->x.shown, *y = &panel->y.shown;
    const double across = stretch_of(panel->x.range, panel->y.range) * (x->high - x->low) /
                          (panel->right - panel->left);
    const double down = (y->high - y->low) / (panel->bottom - panel->top);
    cli_range *narrow = across < down ? x : y;
    const double extra =
        (fmax(across / down, down / across) - 1) * (narrow->high - narrow->low) / 2;
    *narrow = (cli_range){narrow->low - extra, narrow->high + extra};
}

/* The corners from `first` to `end`, without those within a pixel of the one before. */
static void trace_rings(cli_panel *panel, const lss_table *outlines, size_t first, size_t end)
{
    const double *ring = lss_table_numbers(outlines, 1);
    const double *x = lss_table_numbers(outlines, 2), *y = lss_table_numbers(outlines, 3);
    double last_x = 0, last_y = 0;
    for (size_t i = first; i < end; i++) {
        const double px = cli_place(&panel->x, x[i]), py = cli_place(&panel->y, y[i]);
        const bool starts = i == first || ring[i] != ring[i - 1];
        if (starts || hypot(px - last_x, py - last_y) >= 1) {
            cli_append(&panel->marks, "%c%.1f %.1f", starts ? 'M' : 'L', px, py);
            last_x = px;
            last_y = py;
        }
        if (i + 1 == end || ring[i + 1] != ring[i])
            cli_append(&panel->marks, "Z");
    }
}

void cli_draw_map(const cli_effect *effect, const lss_table *outlines, cli_sheet *sheet)
{
    cli_pool *pool = effect->pool;
    const size_t n_corners = lss_table_rows(outlines), n_regions = effect->n_rows;
    region *regions = CLI_NEW(pool, region, n_regions);
    for (size_t r = 0; r < n_regions; r++)
        regions[r] = (region){cli_field(effect->table, 0, r, pool), effect->estimate[r]};
    qsort(regions, n_regions, sizeof *regions, by_name);

    const cli_shades shades =
        cli_even_shades(cli_include_all(CLI_NO_RANGE, n_regions, effect->estimate), pool);
    cli_panel panel = {
        .title = effect->title,
        .subtitle = cli_join(pool, cli_df_caption(effect), effect->axis_title),
        .x = {NULL, cli_include_all(CLI_NO_RANGE, n_corners, lss_table_numbers(outlines, 2)),
              .scale = CLI_HIDDEN},
        .y = {NULL, cli_include_all(CLI_NO_RANGE, n_corners, lss_table_numbers(outlines, 3)),
              .scale = CLI_HIDDEN},
        .key_width = cli_shades_width(&shades, pool),
    };
    cli_panel_begin(&panel, sheet);
    keep_shapes(&panel);
    cli_append(&panel.marks, "<g stroke=\"#ffffff\" stroke-width=\"%g\" fill-rule=\"evenodd\">\n",
               n_regions > 100 ? 0.3 : 0.8);
    for (size_t first = 0, end = 0; first < n_corners; first = end) {
        const region wanted = {cli_field(outlines, 0, first, pool), NAN};
        while (end < n_corners && strcmp(cli_field(outlines, 0, end, pool), wanted.name) == 0)
            end++;
        const region *found = bsearch(&wanted, regions, n_regions, sizeof wanted, by_name);
        const double value = found ? found->effect : NAN;
        cli_append(&panel.marks, "<path class=\"region\" fill=\"%s\" d=\"",
                   cli_shade(&shades, value));
        trace_rings(&panel, outlines, first, end);
        cli_append(&panel.marks, "\"><title>%s: %s</title></path>\n", cli_escape(pool, wanted.name),
                   cli_rounded(pool, value, 3));
    }
    cli_append(&panel.marks, "</g>\n");
    cli_draw_shades(&panel, &shades);
    cli_panel_end(&panel);
}
