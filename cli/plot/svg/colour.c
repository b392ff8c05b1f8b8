#include "colour.h"

const char *cli_colour(size_t index)
{
    static const char *const palette[CLI_N_COLOURS] = {
        CLI_BLUE, CLI_VERMILION, "#009e73", "#cc79a7", "#e69f00", "#56b4e9", CLI_INK};
    return palette[index % CLI_N_COLOURS];
}

/* Straight lines between a few colours of the viridis ramp. */
static const char *ramp(double share, cli_pool *pool)
{
    static const double stops[][3] = {{68, 1, 84},    {68, 57, 131},  {49, 104, 142},
                                      {33, 145, 140}, {53, 183, 121}, {144, 215, 67},
                                      {253, 231, 37}};
    enum { LAST = sizeof stops / sizeof *stops - 1 };
    const int stop = (int)fmin(share * LAST, LAST - 1);
    const double along = share * LAST - stop;
    cli_text colour = cli_text_start(pool);
    cli_append(&colour, "#");
    for (int c = 0; c < 3; c++)
        cli_append(&colour, "%02x",
                   (unsigned)lround((1 - along) * stops[stop][c] + along * stops[stop + 1][c]));
    return colour.data;
}

static void paint(cli_shades *shades, bool light_first, cli_pool *pool)
{
    for (size_t i = 0; i < shades->count; i++) {
        const double share = shades->count > 1 ? (double)i / (double)(shades->count - 1) : 0.5;
        shades->colours[i] = ramp(light_first ? 1 - share : share, pool);
    }
}

cli_shades cli_even_shades(cli_range range, cli_pool *pool)
{
    if (!(range.high > range.low)) {
        const double only = isfinite(range.low) ? range.low : 0;
        range = (cli_range){only - 0.5, only + 0.5};
    }
    const double step = cli_round_step((range.high - range.low) / (CLI_MOST_SHADES - 1));
    const double first = floor(range.low / step);
    cli_shades shades = {.breaks = {first * step}};
    do {
        shades.count++;
        shades.breaks[shades.count] = (first + (double)shades.count) * step;
    } while (shades.count < CLI_MOST_SHADES && shades.breaks[shades.count] < range.high);
    paint(&shades, false, pool);
    return shades;
}

cli_shades cli_widening_shades(double highest, cli_pool *pool)
{
    cli_shades shades = {0};
    double end = cli_round_step(highest > 0 ? highest / 2000 : 1);
    do {
        shades.breaks[++shades.count] = end;
        end = cli_round_step(1.5 * end);
    } while (shades.count < CLI_MOST_SHADES && shades.breaks[shades.count] < highest);
    paint(&shades, true, pool);
    return shades;
}

const char *cli_shade(const cli_shades *shades, double value)
{
    if (isnan(value))
        return CLI_PALE;
    size_t i = 0;
    while (i + 1 < shades->count && value >= shades->breaks[i + 1])
        i++;
    return shades->colours[i];
}
