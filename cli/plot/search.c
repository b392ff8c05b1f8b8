#include "search.h"

#include <stdlib.h>
#include <string.h>

enum { FEWEST_IN_SCAN = 10 };

const char *cli_search_obstacle(cli_subject *subject)
{
    lss_error err;
    if (!subject->path && lss_model_path(subject->model, &subject->path, &err) != LSS_OK)
        return cli_format(&subject->pool, "%s", err.message);
    const cli_search search = cli_search_of(subject);
    if (search.n_points < 2)
        return "the path has a single point, because lambda was given";
    return search.n_knobs > 0 && search.criterion ? NULL : "the model's path has no criterion";
}

cli_search cli_search_of(cli_subject *subject)
{
    const lss_table *table = subject->path;
    cli_search search = {table, &subject->pool, .n_points = lss_table_rows(table)};
    if (lss_table_find(table, "criterion", &search.n_settings, NULL) != LSS_OK)
        return search;
    if (cli_column(table, "criterion_se"))
        search.n_settings--;
    while (search.n_knobs < search.n_settings &&
           strncmp(lss_table_name(table, search.n_knobs), "lambda", strlen("lambda")) == 0)
        search.n_knobs++;
    search.by_lambda = search.n_knobs > 0;
    if (!search.by_lambda && search.n_settings > 0)
        search.n_knobs = search.n_settings = 1;
    const double *values = cli_column(table, "criterion"), *chosen = cli_column(table, "chosen");
    const double *converged = search.by_lambda ? cli_column(table, "converged") : NULL;
    double *criterion = CLI_NEW(search.pool, double, search.n_points);
    for (size_t i = 0; i < search.n_points; i++) {
        criterion[i] = isfinite(values[i]) && (!converged || converged[i] != 0) ? values[i] : NAN;
        if (chosen && chosen[i] == 1)
            search.chosen = i;
    }
    search.criterion = criterion;
    return search;
}

const double *cli_knob(const cli_search *search, size_t knob)
{
    return lss_table_numbers(search->table, knob);
}

const char *cli_knob_title(const cli_search *search, size_t knob)
{
    const char *name = lss_table_name(search->table, knob), *dot = strchr(name, '.');
    if (!search->by_lambda)
        return name;
    return dot ? cli_format(search->pool, "λ for %s", dot + 1) : "λ";
}

cli_axis cli_knob_axis(const cli_search *search, size_t knob, size_t count, const double *values)
{
    const cli_range range = cli_include_all(CLI_NO_RANGE, count, values);
    const cli_scale scale = !search->by_lambda ? CLI_WHOLE : range.low > 0 ? CLI_LOG : CLI_LINEAR;
    return (cli_axis){cli_knob_title(search, knob), range, scale, .reversed = search->by_lambda};
}

bool cli_agree_but_for(const cli_search *search, size_t a, size_t b, size_t knob, size_t other)
{
    for (size_t k = 0; k < search->n_settings; k++) {
        const double *values = cli_knob(search, k);
        if (k != knob && k != other && fabs(values[a] - values[b]) > 1e-7 * values[a])
            return false;
    }
    return true;
}

typedef struct line {
    size_t count;
    cli_range range;
} line;

/* The points that differ from one point only in this knob. */
static line line_through(const cli_search *search, size_t knob, size_t point)
{
    line l = {0, CLI_NO_RANGE};
    for (size_t i = 0; i < search->n_points; i++)
        if (cli_agree_but_for(search, i, point, knob, knob))
            l = (line){l.count + 1, cli_include(l.range, cli_knob(search, knob)[i])};
    return l;
}

static bool holds_chosen_settings(const cli_search *search, size_t point)
{
    for (size_t k = search->n_knobs; k < search->n_settings; k++)
        if (cli_knob(search, k)[point] != cli_knob(search, k)[search->chosen])
            return false;
    return true;
}

static double distance_from_choice(const cli_search *search, size_t knob, size_t point)
{
    double sum = 0;
    for (size_t k = 0; k < search->n_knobs; k++)
        if (k != knob)
            sum += fabs(log(cli_knob(search, k)[point] / cli_knob(search, k)[search->chosen]));
    return sum;
}

/* A point on the nearest of the lines that scan the knob's range and pass the choice. */
static size_t nearest_full_line(const cli_search *search, size_t knob)
{
    const double chosen = cli_knob(search, knob)[search->chosen];
    size_t best = search->chosen;
    double best_distance = INFINITY;
    for (size_t i = 0; search->n_knobs > 1 && i < search->n_points; i++) {
        const double distance = distance_from_choice(search, knob, i);
        if (!(distance < best_distance) || !holds_chosen_settings(search, i))
            continue;
        const line l = line_through(search, knob, i);
        if (l.count >= FEWEST_IN_SCAN && l.range.high >= fmax(chosen / 1.5, 20 * l.range.low) &&
            l.range.low <= 1.5 * chosen) {
            best = i;
            best_distance = distance;
        }
    }
    return best;
}

static int compare_points(const void *a, const void *b, void *values)
{
    const double first = ((double *)values)[*(const size_t *)a];
    const double second = ((double *)values)[*(const size_t *)b];
    return (first > second) - (first < second);
}

cli_slice cli_slice_along(const cli_search *search, size_t knob)
{
    const double *values = cli_knob(search, knob);
    const size_t full = nearest_full_line(search, knob);
    const cli_range exact = line_through(search, knob, search->chosen).range;
    cli_slice slice = {.points = CLI_NEW(search->pool, size_t, search->n_points)};
    double *order = CLI_NEW(search->pool, double, search->n_points);
    bool spliced = false;
    for (size_t i = 0; i < search->n_points; i++) {
        const bool beyond = values[i] < exact.low || values[i] > exact.high;
        order[i] = search->by_lambda ? -values[i] : values[i];
        if (cli_agree_but_for(search, i, beyond ? full : search->chosen, knob, knob)) {
            slice.points[slice.count++] = i;
            spliced = spliced || beyond;
        }
    }
    qsort_r(slice.points, slice.count, sizeof *slice.points, compare_points, order);
    slice.x = cli_slice_values(search, &slice, values);
    slice.caption = cli_format(
        search->pool, "Chosen: %s %s%s", search->by_lambda ? "λ =" : cli_knob_title(search, knob),
        cli_rounded(search->pool, values[search->chosen], search->by_lambda ? 3 : 9),
        search->n_knobs == 1 ? ""
        : spliced            ? ", with other λ at or near their choice"
                             : ", with other λ at their choice");
    for (size_t k = search->n_knobs; k < search->n_settings; k++)
        slice.caption =
            cli_format(search->pool, "%s; %s = %s", slice.caption, lss_table_name(search->table, k),
                       cli_field(search->table, k, search->chosen, search->pool));
    return slice;
}

double *cli_slice_values(const cli_search *search, const cli_slice *slice, const double *column)
{
    double *values = CLI_NEW(search->pool, double, slice->count);
    for (size_t i = 0; i < slice->count; i++)
        values[i] = column[slice->points[i]];
    return values;
}

void cli_mark_choice(cli_panel *panel, const cli_search *search, size_t knob)
{
    cli_vertical(panel, cli_knob(search, knob)[search->chosen],
                 (cli_pen){CLI_INK, 1.2, .dashed = true});
}
