/* An axis: a range of values, its place on the page, and round ticks. */
#ifndef CLI_AXIS_H
#define CLI_AXIS_H

#include "pool.h"

#include <math.h>

typedef struct cli_range {
    double low, high;
} cli_range;

#define CLI_NO_RANGE ((cli_range){INFINITY, -INFINITY})

/** These widen a range, and pass over values that are not finite. */
cli_range cli_include(cli_range range, double value);
cli_range cli_include_all(cli_range range, size_t count, const double *values);

/** For qsort and bsearch on doubles. NaN comes last. */
int cli_compare_numbers(const void *first, const void *second);

/** The smallest of 1, 2 or 5 times a power of ten that is at least `least`. */
double cli_round_step(double least);

typedef enum cli_scale {
    CLI_LINEAR,
    CLI_WHOLE, /**< Linear, with ticks at whole numbers only. */
    CLI_LOG,
    CLI_DATES,  /**< Days since 1970. */
    CLI_LEVELS, /**< Level i lies at i. */
    CLI_HIDDEN  /**< Linear, without ticks. */
} cli_scale;

typedef struct cli_tick {
    double value;
    const char *label;
} cli_tick;

typedef struct cli_axis {
    const char *title; /**< May be NULL. */
    cli_range range;
    cli_scale scale;
    bool reversed;
    bool tight; /**< Without a margin around the range. */
    size_t n_levels;
    const char *const *levels;

    /* Set by cli_axis_lay_out. */
    double start, end; /**< Pixels. */
    cli_range shown;   /**< The range with its margin, as logarithms on a log scale. */
    size_t n_ticks;
    cli_tick *ticks;
} cli_axis;

/** Stretches the axis from pixel `start` to `end`, with ticks at least `spacing` apart. A scale of
 *  levels gets a tick for each. An empty range, or a single value, is widened. */
void cli_axis_lay_out(cli_axis *axis, double start, double end, double spacing, cli_pool *pool);

/** The pixel of a value; NaN for NaN. Far-off values are drawn in to a few screens' distance. */
double cli_place(const cli_axis *axis, double value);

double cli_widest_tick(const cli_axis *axis, double size);

#endif
