/* Effects by level, as dots with intervals. Levels that a penalty has merged share a bar and a
 * colour. */
#include "effect.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_LISTED = 40, MOST_RANDOM_LISTED = 16, MOST_DRAWN = 300 };

typedef struct level {
    const char *name;
    size_t position;
    double estimate, lower, upper;
} level;

typedef struct chart {
    cli_panel panel;
    size_t count;
    level *levels;
    bool fused;
    bool listed; /* The levels run down the side, where long names have room. */
} chart;

static int by_estimate(const void *first, const void *second)
{
    const level *a = first, *b = second;
    const int order = cli_compare_numbers(&a->estimate, &b->estimate);
    return order != 0 ? order : (a->position > b->position) - (a->position < b->position);
}

static int largest_first(const void *first, const void *second)
{
    level a = *(const level *)first, b = *(const level *)second;
    a.estimate = -fabs(a.estimate);
    b.estimate = -fabs(b.estimate);
    return by_estimate(&a, &b);
}

static level *read_levels(const cli_effect *effect)
{
    level *levels = CLI_NEW(effect->pool, level, effect->n_rows);
    for (size_t i = 0; i < effect->n_rows; i++) {
        const char *name = cli_field(effect->table, 0, i, effect->pool);
        for (size_t v = 1; v < effect->n_variables; v++)
            name = cli_format(effect->pool, "%s:%s", name,
                              cli_field(effect->table, v, i, effect->pool));
        levels[i] = (level){name, i, effect->estimate[i], effect->lower[i], effect->upper[i]};
    }
    return levels;
}

/* The end of the run of merged levels that starts at `first`. */
static size_t run_end(const chart *c, size_t first)
{
    const double value = c->levels[first].estimate;
    size_t end = first + 1;
    while (c->fused && end < c->count &&
           fabs(c->levels[end].estimate - value) <= 1e-9 * fabs(value))
        end++;
    return end;
}

static size_t count_runs(const chart *c)
{
    size_t runs = 0;
    for (size_t i = 0; i < c->count; i = run_end(c, i))
        runs++;
    return runs;
}

/* Levels keep their order unless it means nothing, or parts those that merged. Returns a caption.
 */
static const char *arrange(chart *c, const cli_effect *effect, bool coefficients)
{
    const size_t all = c->count;
    const size_t n_groups = (size_t)cJSON_GetArraySize(cli_member(effect->term, "groups"));
    const char *caption = NULL;
    if (coefficients && all > MOST_LISTED) {
        qsort(c->levels, all, sizeof *c->levels, largest_first);
        c->count = MOST_LISTED / 2;
        return cli_format(effect->pool, "The %zu largest of %s", c->count,
                          cli_counted(effect->pool, all, "coefficient"));
    }
    if (c->fused ? count_runs(c) > n_groups
                 : cli_text_is(effect->term, "kind", "random") || all > MOST_DRAWN)
        qsort(c->levels, all, sizeof *c->levels, by_estimate);
    if (cJSON_IsTrue(cli_member(effect->term, "dropped")))
        caption = "Dropped out";
    else if (c->fused)
        caption = cli_format(effect->pool, "%s in %s",
                             cli_counted(effect->pool, all, coefficients ? "coefficient" : "level"),
                             cli_counted(effect->pool, n_groups, "group"));
    else if (all > MOST_LISTED)
        caption = cli_counted(effect->pool, all, "level");
    if (all <= MOST_DRAWN)
        return caption;
    c->count = MOST_DRAWN;
    for (size_t i = 0; i < MOST_DRAWN; i++)
        c->levels[i] = c->levels[i * (all - 1) / (MOST_DRAWN - 1)];
    return cli_join(effect->pool, caption, cli_format(effect->pool, "thinned to %d", MOST_DRAWN));
}

static void stroke(chart *c, cli_range positions, cli_range values, cli_pen pen)
{
    const cli_range x = c->listed ? values : positions, y = c->listed ? positions : values;
    cli_segment(&c->panel, x.low, y.low, x.high, y.high, pen);
}

static void draw_run(chart *c, size_t first, size_t end, const char *colour)
{
    const double size = c->count > 2 * (size_t)MOST_LISTED ? 2.5 : c->count > 20 ? 5 : 7;
    const double value = c->levels[first].estimate;
    if (end > first + 1)
        stroke(c, (cli_range){(double)first, (double)end - 1}, (cli_range){value, value},
               (cli_pen){colour, size + 4, .faint = true});
    for (size_t i = first; i < end; i++) {
        const double at = (double)i;
        stroke(c, (cli_range){at, at}, (cli_range){c->levels[i].lower, c->levels[i].upper},
               (cli_pen){colour, size / 4, .faint = c->count > MOST_LISTED});
        cli_dots(&c->panel, c->listed ? (cli_points){1, &value, &at} : (cli_points){1, &at, &value},
                 (cli_pen){colour, .width = size});
    }
}

void cli_draw_levels(const cli_effect *effect, cli_sheet *sheet)
{
    chart c = {.count = effect->n_rows,
               .levels = read_levels(effect),
               .fused = cli_member(effect->term, "groups")};
    const char *variable = lss_table_name(effect->table, 0);
    const bool coefficients = strcmp(variable, "name") == 0 && !strstr(effect->title, "name");
    const char *caption = arrange(&c, effect, coefficients);
    const char **names = CLI_NEW(effect->pool, const char *, c.count);
    for (size_t i = 0; i < c.count; i++)
        names[i] = c.levels[i].name;
    const bool random = cli_text_is(effect->term, "kind", "random");
    c.listed = c.count <= (random ? MOST_RANDOM_LISTED : MOST_LISTED) &&
               !cli_levels_fit_across(c.count, names);

    const cli_axis values = {effect->axis_title, .range = cli_effect_range(effect)};
    const cli_axis levels = {coefficients || c.listed ? NULL : variable, .scale = CLI_LEVELS,
                             .reversed = c.listed, .n_levels = c.count, .levels = names};
    c.panel = (cli_panel){
        .title = effect->title,
        .subtitle = cli_join(effect->pool, caption, cli_interval_caption(effect, "intervals")),
        .x = c.listed ? values : levels,
        .y = c.listed ? levels : values,
    };
    cli_panel_begin(&c.panel, sheet);
    (c.listed ? cli_vertical : cli_horizontal)(&c.panel, 0, CLI_GUIDE);
    for (size_t first = 0, n_merged = 0; first < c.count; first = run_end(&c, first)) {
        const size_t end = run_end(&c, first);
        draw_run(&c, first, end, cli_colour(end > first + 1 ? 1 + n_merged++ % 4 : 0));
    }
    cli_panel_end(&c.panel);
}
