/* The criterion along each knob of the search, and over each pair of knobs. */
#include "kinds.h"
#include "search.h"
#include "svg/keys.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_KNOBS_IN_PAIRS = 4 };

/* The null model's criterion can be so large that the minimum would be lost in a flat line. The
 * view is then cut to a few times the rise on the other side of the choice. */
static cli_range range_to_view(const cli_slice *slice, const double *y, size_t chosen)
{
    cli_range all = cli_include_all(CLI_NO_RANGE, slice->count, y), beyond = CLI_NO_RANGE;
    for (size_t i = slice->count; i-- > 0 && slice->points[i] != chosen;)
        beyond = cli_include(beyond, y[i]);
    if (beyond.high - all.low > 0.002 * (all.high - all.low))
        all.high = fmin(all.high, all.low + 6 * (beyond.high - all.low));
    return all;
}

static void draw_curve(const cli_search *search, size_t knob, const char *name, cli_sheet *sheet)
{
    const cli_slice slice = cli_slice_along(search, knob);
    const double *y = cli_slice_values(search, &slice, search->criterion);
    cli_panel panel = {
        .title = cli_format(search->pool, "%s by %s", name, cli_knob_title(search, knob)),
        .subtitle = slice.caption,
        .x = cli_knob_axis(search, knob, slice.count, slice.x),
        .y = {name, .range = range_to_view(&slice, y, search->chosen)},
    };
    cli_panel_begin(&panel, sheet);
    cli_line(&panel, (cli_points){slice.count, slice.x, y}, (cli_pen){CLI_BLUE, .width = 1.8});
    cli_mark_choice(&panel, search, knob);
    cli_ring(&panel, cli_knob(search, knob)[search->chosen], search->criterion[search->chosen]);
    cli_panel_end(&panel);
}

/* The points at which every other knob has its chosen value. */
typedef struct plane {
    size_t count;
    double *x, *y, *excess;
} plane;

static plane plane_through_choice(const cli_search *search, size_t across, size_t up)
{
    const size_t n = search->n_points;
    const double lowest = cli_include_all(CLI_NO_RANGE, n, search->criterion).low;
    plane p = {0, CLI_NEW(search->pool, double, n), CLI_NEW(search->pool, double, n),
               CLI_NEW(search->pool, double, n)};
    for (size_t i = 0; i < n; i++) {
        if (cli_agree_but_for(search, i, search->chosen, across, up)) {
            p.x[p.count] = cli_knob(search, across)[i];
            p.y[p.count] = cli_knob(search, up)[i];
            p.excess[p.count++] = search->criterion[i] - lowest;
        }
    }
    return p;
}

typedef struct lines {
    size_t count;
    double *at;
} lines;

static lines distinct(size_t count, const double *values, cli_pool *pool)
{
    lines l = {0, memcpy(CLI_NEW(pool, double, count), values, count * sizeof *values)};
    qsort(l.at, count, sizeof *l.at, cli_compare_numbers);
    for (size_t i = 0; i < count; i++)
        if (l.count == 0 || l.at[i] != l.at[l.count - 1])
            l.at[l.count++] = l.at[i];
    return l;
}

static size_t position(lines l, double value)
{
    const double *found = bsearch(&value, l.at, l.count, sizeof value, cli_compare_numbers);
    return found ? (size_t)(found - l.at) : 0;
}

static void fill_grid(cli_panel *panel, plane p, lines x, lines y, const cli_shades *shades)
{
    double *z = CLI_NEW(panel->pool, double, p.count);
    for (size_t i = 0; i < p.count; i++)
        z[position(x, p.x[i]) + x.count * position(y, p.y[i])] = p.excess[i];
    cli_contours(panel, x.count, x.at, y.count, y.at, z, shades);
}

static void draw_surface(const cli_search *search, size_t across, size_t up, const char *name,
                         cli_sheet *sheet)
{
    const plane p = plane_through_choice(search, across, up);
    const lines x = distinct(p.count, p.x, search->pool), y = distinct(p.count, p.y, search->pool);
    const bool is_grid = x.count * y.count == p.count && x.count > 1 && y.count > 1;
    if (!is_grid && search->n_knobs > 2)
        return;
    const cli_shades shades =
        cli_widening_shades(cli_include_all(CLI_NO_RANGE, p.count, p.excess).high, search->pool);
    cli_panel panel = {
        .title = cli_format(search->pool, "%s above its minimum", name),
        .subtitle = is_grid ? "The ring marks the choice"
                            : "The search's points; fit with --grid N for a surface",
        .x = cli_knob_axis(search, across, p.count, p.x),
        .y = cli_knob_axis(search, up, p.count, p.y),
        .key_width = cli_shades_width(&shades, search->pool),
    };
    panel.x.tight = panel.y.tight = is_grid;
    cli_panel_begin(&panel, sheet);
    if (is_grid)
        fill_grid(&panel, p, x, y, &shades);
    for (size_t i = 0; !is_grid && i < p.count; i++)
        cli_dots(&panel, (cli_points){1, &p.x[i], &p.y[i]},
                 (cli_pen){cli_shade(&shades, p.excess[i]), .width = 7});
    cli_ring(&panel, cli_knob(search, across)[search->chosen],
             cli_knob(search, up)[search->chosen]);
    cli_draw_shades(&panel, &shades);
    cli_panel_end(&panel);
}

const char *cli_criterion_obstacle(cli_subject *subject)
{
    return cli_search_obstacle(subject);
}

lss_status cli_draw_criterion(cli_subject *subject, cli_sheet *sheet)
{
    const cli_search search = cli_search_of(subject);
    const char *name = cli_criterion_name(subject);
    for (size_t knob = 0; knob < search.n_knobs && cli_sheet_has_room(sheet); knob++)
        draw_curve(&search, knob, name, sheet);
    for (size_t across = 0; across < search.n_knobs && search.n_knobs <= MOST_KNOBS_IN_PAIRS;
         across++)
        for (size_t up = across + 1; up < search.n_knobs; up++)
            draw_surface(&search, across, up, name, sheet);
    return LSS_OK;
}
