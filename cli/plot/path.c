/* Coefficient paths. A fused factor has a panel of its own, and a parameter's other terms share
 * one. */
#include "kinds.h"
#include "search.h"
#include "svg/keys.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_CURVES = 80 };

typedef struct curve {
    const char *name;
    const double *column;
    double at_choice, largest; /* Absolute values. */
} curve;

typedef struct bundle {
    const char *parameter, *title;
    size_t knob, count;
    curve *curves;
} bundle;

/* The knob that turns a term; n_knobs if there is none. */
static size_t knob_of(cli_subject *subject, const cli_search *search, const cJSON *term)
{
    if (!cli_term_is_wanted(subject, term) || cli_text_is(term, "kind", "intercept") ||
        (search->by_lambda && !cli_member(term, "dropped")))
        return search->n_knobs;
    const char *shared = cli_format(search->pool, "lambda.%s", cli_text_in(term, "parameter"));
    const char *own = cli_format(search->pool, "%s.%s", shared, cli_text_in(term, "label"));
    for (size_t k = 0; k < search->n_knobs; k++) {
        const char *name = lss_table_name(search->table, k);
        if (!search->by_lambda || !strchr(name, '.') || strcmp(name, shared) == 0 ||
            strcmp(name, own) == 0)
            return k;
    }
    return search->n_knobs;
}

/* "south" for region[south]. */
static const char *level_in(const char *name, cli_pool *pool)
{
    const char *open = strchr(name, '['), *last = name + strlen(name) - 1;
    return open && *last == ']' ? cli_format(pool, "%.*s", (int)(last - open - 1), open + 1) : name;
}

/* The path's last columns are the summary's coefficients, in the same order. */
static void add_curves(cli_subject *subject, const cli_search *search, const cJSON *term, bundle *b)
{
    const cJSON *coefficients = cli_member(subject->summary, "coefficients"), *c = NULL;
    size_t column = lss_table_columns(search->table) - (size_t)cJSON_GetArraySize(coefficients);
    cJSON_ArrayForEach (c, coefficients) {
        const double *values = lss_table_numbers(search->table, column++);
        if (!cli_text_is(c, "parameter", b->parameter) ||
            !cli_text_is(c, "term", cli_text_in(term, "label")) || isnan(values[search->chosen]))
            continue;
        const cli_range range = cli_include_all(CLI_NO_RANGE, search->n_points, values);
        const char *name = cli_text_in(c, "name");
        b->curves[b->count++] =
            (curve){cli_text_is(term, "kind", "fused") ? level_in(name, search->pool) : name,
                    values, fabs(values[search->chosen]), fmax(-range.low, range.high)};
    }
}

static int largest_first(const void *first, const void *second)
{
    const curve *a = first, *b = second;
    const double excess =
        a->at_choice != b->at_choice ? a->at_choice - b->at_choice : a->largest - b->largest;
    return excess != 0 ? (excess < 0) - (excess > 0) : strcmp(a->name, b->name);
}

/* A lasso's path is straight in lambda between knots, and so curved on a log axis. Long steps are
 * divided, and of many short ones only a few per pixel are kept. */
static cli_points resample(const cli_panel *panel, const cli_slice *slice, const double *column)
{
    const size_t room = 2 * (size_t)CLI_PANEL_WIDTH + slice->count;
    double *x = CLI_NEW(panel->pool, double, room), *y = CLI_NEW(panel->pool, double, room);
    size_t n = 0;
    for (size_t i = 0; i < slice->count; i++) {
        const size_t before = i > 0 ? i - 1 : 0;
        const double x0 = slice->x[before], x1 = slice->x[i];
        const double y0 = column[slice->points[before]], y1 = column[slice->points[i]];
        const double pixels = fabs(cli_place(&panel->x, x1) - cli_place(&panel->x, x0));
        const int parts = panel->x.scale == CLI_LOG && y0 != y1 ? (int)(pixels / 8) + 1 : 1;
        for (int part = 1; part < parts; part++, n++) {
            x[n] = x0 * pow(x1 / x0, (double)part / parts);
            y[n] = y0 + (y1 - y0) * (x[n] - x0) / (x1 - x0);
        }
        x[n] = x1;
        y[n++] = y1;
    }
    return (cli_points){n, x, y};
}

static void draw_bundle(cli_subject *subject, const cli_search *search, bundle *b, cli_sheet *sheet)
{
    if (b->count == 0 || !cli_sheet_has_room(sheet))
        return;
    qsort(b->curves, b->count, sizeof *b->curves, largest_first);
    const cli_slice slice = cli_slice_along(search, b->knob);
    const size_t n_curves = b->count < MOST_CURVES ? b->count : MOST_CURVES;
    const size_t n_labels = n_curves < CLI_MOST_LABELS ? n_curves : CLI_MOST_LABELS;
    cli_label labels[CLI_MOST_LABELS];
    cli_range range = {0, 0};
    for (size_t c = 0; c < n_curves; c++) {
        const double *y = cli_slice_values(search, &slice, b->curves[c].column);
        range = cli_include_all(range, slice.count, y);
        if (c < n_labels)
            labels[c] = (cli_label){b->curves[c].name, cli_colour(c), y[slice.count - 1]};
    }
    cli_panel panel = {
        .title = b->title,
        .subtitle = n_curves < b->count ? cli_format(search->pool, "%s. The %zu largest of %zu",
                                                     slice.caption, n_curves, b->count)
                                        : slice.caption,
        .x = cli_knob_axis(search, b->knob, slice.count, slice.x),
        .y = {cli_format(search->pool, "coefficient in %s", cli_linked_name(subject, b->parameter)),
              .range = range},
        .key_width = cli_labels_width(n_labels, labels),
    };
    cli_panel_begin(&panel, sheet);
    cli_horizontal(&panel, 0, (cli_pen){CLI_GREY, .width = 1});
    for (size_t c = n_curves; c-- > 0;)
        cli_line(&panel, resample(&panel, &slice, b->curves[c].column),
                 c < n_labels ? (cli_pen){cli_colour(c), .width = 1.6}
                              : (cli_pen){"#b0b0b0", .width = 1});
    cli_mark_choice(&panel, search, b->knob);
    cli_draw_labels(&panel, n_labels, labels);
    cli_panel_end(&panel);
}

static void draw_parameter(cli_subject *subject, const cli_search *search, const char *parameter,
                           size_t knob, cli_sheet *sheet)
{
    const size_t room = lss_table_columns(search->table);
    bundle shared = {parameter, NULL, knob, 0, CLI_NEW(search->pool, curve, room)};
    curve *scratch = CLI_NEW(search->pool, curve, room);
    const cJSON *term = NULL;
    cJSON_ArrayForEach (term, cli_member(subject->summary, "terms")) {
        if (!cli_text_is(term, "parameter", parameter) || knob_of(subject, search, term) != knob)
            continue;
        bundle own = {parameter, cli_term_title(subject, term), knob, 0, scratch};
        if (cli_text_is(term, "kind", "fused")) {
            add_curves(subject, search, term, &own);
            draw_bundle(subject, search, &own, sheet);
        } else {
            shared.title =
                shared.count ? cli_format(search->pool, "%s: coefficients", parameter) : own.title;
            add_curves(subject, search, term, &shared);
        }
    }
    draw_bundle(subject, search, &shared, sheet);
}

const char *cli_path_obstacle(cli_subject *subject)
{
    const char *obstacle = cli_search_obstacle(subject);
    if (obstacle)
        return obstacle;
    const cli_search search = cli_search_of(subject);
    const cJSON *term = NULL;
    cJSON_ArrayForEach (term, cli_member(subject->summary, "terms")) {
        const cJSON *c = NULL;
        if (knob_of(subject, &search, term) < search.n_knobs)
            cJSON_ArrayForEach (c, cli_member(subject->summary, "coefficients"))
                if (cli_text_is(c, "term", cli_text_in(term, "label")))
                    return NULL;
    }
    return "none of these terms has coefficients on the path, which leaves out smooths, random "
           "effects and maps. Try --kind criterion";
}

lss_status cli_draw_path(cli_subject *subject, cli_sheet *sheet)
{
    const cli_search search = cli_search_of(subject);
    for (size_t p = 0; p < lss_model_parameters(subject->model); p++)
        for (size_t knob = 0; knob < search.n_knobs; knob++)
            draw_parameter(subject, &search, lss_model_parameter_name(subject->model, p), knob,
                           sheet);
    return LSS_OK;
}
