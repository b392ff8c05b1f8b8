/* Colours that colour-blind readers can tell apart. */
#ifndef CLI_COLOUR_H
#define CLI_COLOUR_H

#include "axis.h"

#define CLI_INK "#222222"
#define CLI_GREY "#666666"
#define CLI_PALE "#e8e8e8"
#define CLI_BLUE "#0072b2"
#define CLI_VERMILION "#d55e00"

enum { CLI_N_COLOURS = 7, CLI_MOST_SHADES = 14 };

/** Okabe and Ito's palette without its yellow, which is too faint on white. It repeats. */
const char *cli_colour(size_t index);

/** Classes of values, from dark violet through green to yellow, so that lightness alone orders
 *  them. Class i runs from breaks[i] to breaks[i + 1]. */
typedef struct cli_shades {
    size_t count;
    double breaks[CLI_MOST_SHADES + 1];
    const char *colours[CLI_MOST_SHADES];
} cli_shades;

/** Equal classes with round ends, which cover the range. */
cli_shades cli_even_shades(cli_range range, cli_pool *pool);

/** Classes that cover 0 to `highest` and widen as 1, 2, 5, 10 do. The first is the lightest. */
cli_shades cli_widening_shades(double highest, cli_pool *pool);

const char *cli_shade(const cli_shades *shades, double value);

#endif
