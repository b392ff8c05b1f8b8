#include "axis.h"

#include "words.h"

#include <time.h>

enum { MOST_TICKS = 40 };
static const double MARGIN = 0.04, SLACK = 1e-9, FAR_PIXELS = 1e4;

cli_range cli_include(cli_range range, double value)
{
    return isfinite(value) ? (cli_range){fmin(range.low, value), fmax(range.high, value)} : range;
}

cli_range cli_include_all(cli_range range, size_t count, const double *values)
{
    for (size_t i = 0; i < count; i++)
        range = cli_include(range, values[i]);
    return range;
}

int cli_compare_numbers(const void *first, const void *second)
{
    const double a = *(const double *)first, b = *(const double *)second;
    return isnan(a) || isnan(b) ? !isnan(b) - !isnan(a) : (a > b) - (a < b);
}

double cli_round_step(double least)
{
    const double power = pow(10, floor(log10(least))), leading = least / power - SLACK;
    return power * (leading <= 1 ? 1 : leading <= 2 ? 2 : leading <= 5 ? 5 : 10);
}

static double transform(const cli_axis *axis, double value)
{
    return axis->scale == CLI_LOG ? log10(value) : value;
}

double cli_place(const cli_axis *axis, double value)
{
    const cli_range shown = axis->shown;
    const double share = (transform(axis, value) - shown.low) / (shown.high - shown.low);
    const double pixel =
        axis->start + (axis->reversed ? 1 - share : share) * (axis->end - axis->start);
    return isnan(pixel) ? NAN : fmin(fmax(pixel, -FAR_PIXELS), FAR_PIXELS);
}

static cli_range range_to_show(const cli_axis *axis)
{
    if (axis->scale == CLI_LEVELS)
        return (cli_range){-0.6, (double)axis->n_levels - 0.4};
    const double low = transform(axis, axis->range.low), high = transform(axis, axis->range.high);
    const double size = fmax(fabs(low), fabs(high));
    if (!(low <= high) || !isfinite(4 * size))
        return (cli_range){0, 1};
    if (high - low <= 1e-12 * size + 1e-300)
        return (cli_range){low - fmax(1, size / 10), high + fmax(1, size / 10)};
    const double margin = axis->tight ? 0 : MARGIN * (high - low);
    return (cli_range){low - margin, high + margin};
}

static void add_tick(cli_axis *axis, double value, const char *label)
{
    const double at = transform(axis, value), slack = SLACK * (axis->shown.high - axis->shown.low);
    if (axis->n_ticks < MOST_TICKS && at >= axis->shown.low - slack &&
        at <= axis->shown.high + slack)
        axis->ticks[axis->n_ticks++] = (cli_tick){value, label};
}

static void add_even_ticks(cli_axis *axis, cli_range range, double most, cli_pool *pool)
{
    const double round = cli_round_step((range.high - range.low) / most);
    const double step = axis->scale == CLI_WHOLE ? fmax(round, 1) : round;
    const int decimals = (int)fmax(0, ceil(-log10(step) - SLACK));
    const bool plain = decimals <= 5 && fmax(-range.low, range.high) < 1e9;
    for (int i = 0; i <= (int)most + 1; i++) {
        const double value = (floor(range.low / step) + i) * step;
        add_tick(axis, value,
                 plain ? cli_fixed(pool, value, decimals) : cli_rounded(pool, value, 14));
    }
}

static void add_log_ticks(cli_axis *axis, double most, cli_pool *pool)
{
    const cli_range shown = axis->shown;
    const double decades = shown.high - shown.low;
    if (decades < 1) {
        add_even_ticks(axis, (cli_range){pow(10, shown.low), pow(10, shown.high)},
                       fmax(3, most / 1.5), pool);
        return;
    }
    const int stride = (int)ceil(decades / most);
    for (int k = stride * (int)floor(shown.low / stride); k <= shown.high; k += stride) {
        for (int digit = 1; digit <= 5; digit++) {
            const bool wanted = 3 * decades <= most   ? digit != 3 && digit != 4
                                : 2 * decades <= most ? digit == 1 || digit == 3
                                                      : digit == 1;
            if (wanted)
                add_tick(axis, digit * pow(10, k), cli_rounded(pool, digit * pow(10, k), 1));
        }
    }
}

/* At the start of years, of months or of days, whichever suits the range. */
static void add_date_ticks(cli_axis *axis, double most, cli_pool *pool)
{
    const double days = (axis->shown.high - axis->shown.low) / most, months = days / 30.4;
    const time_t seconds = (time_t)(axis->shown.low * CLI_SECONDS_PER_DAY);
    struct tm first = {0};
    gmtime_r(&seconds, &first);
    const int step = months > 6   ? (int)cli_round_step(fmax(1, months / 12))
                     : months > 3 ? 6
                     : days > 14  ? (int)ceil(months)
                                  : (int)ceil(days);
    for (int i = 0; i <= (int)most + 1; i++) {
        struct tm date = {.tm_year = first.tm_year, .tm_mday = 1};
        if (months > 6)
            date.tm_year = ((first.tm_year + 1900) / step + i) * step - 1900;
        else if (days > 14)
            date.tm_mon = (first.tm_mon / step + i) * step;
        else
            date.tm_mon = first.tm_mon, date.tm_mday = first.tm_mday + i * step;
        const double day = (double)timegm(&date) / CLI_SECONDS_PER_DAY;
        add_tick(axis, day, cli_date(pool, day, months > 6 ? 1 : days > 14 ? 2 : 3));
    }
}

void cli_axis_lay_out(cli_axis *axis, double start, double end, double spacing, cli_pool *pool)
{
    const double most = fmin(fmax(fabs(end - start) / spacing, 2), MOST_TICKS - 2);
    axis->start = start;
    axis->end = end;
    axis->shown = range_to_show(axis);
    axis->n_ticks = 0;
    axis->ticks = CLI_NEW(pool, cli_tick, MOST_TICKS + axis->n_levels);
    if (axis->scale == CLI_LEVELS)
        for (size_t i = 0; i < axis->n_levels; i++)
            axis->ticks[axis->n_ticks++] = (cli_tick){(double)i, axis->levels[i]};
    else if (axis->scale == CLI_LOG)
        add_log_ticks(axis, most, pool);
    else if (axis->scale == CLI_DATES && fmax(-axis->shown.low, axis->shown.high) < 1e7)
        add_date_ticks(axis, most, pool);
    else if (axis->scale != CLI_HIDDEN)
        add_even_ticks(axis, axis->shown, most, pool);
}

double cli_widest_tick(const cli_axis *axis, double size)
{
    double widest = 0;
    for (size_t i = 0; i < axis->n_ticks; i++)
        widest = fmax(widest, cli_text_width(axis->ticks[i].label, size));
    return widest;
}
