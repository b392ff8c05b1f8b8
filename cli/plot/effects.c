/* A picture of each term: a curve, a surface, a map or its levels. */
#include "effect.h"
#include "kinds.h"

/* The number of rows after which a variable's values start again. */
static size_t period_of(const cli_effect *effect, size_t variable)
{
    const double *values = lss_table_numbers(effect->table, variable);
    size_t period = 1;
    while (period < effect->n_rows && values[period] >= values[period - 1])
        period++;
    return period;
}

/* Curves `first` to `first + count - 1`, one for each level of the second variable. */
static void draw_some_curves(const cli_effect *effect, size_t first, size_t count, cli_sheet *sheet)
{
    const size_t n = period_of(effect, 0), n_labels = effect->n_variables > 1 ? count : 0;
    const double *x = lss_table_numbers(effect->table, 0);
    cli_label labels[CLI_N_COLOURS];
    for (size_t c = 0, row = (first + 1) * n - 1; c < n_labels; c++, row += n)
        labels[c] = (cli_label){cli_field(effect->table, 1, row, effect->pool), cli_colour(c),
                                effect->estimate[row]};
    cli_panel panel = {
        .title = effect->title,
        .subtitle = cli_join(effect->pool, cli_df_caption(effect),
                             cli_interval_caption(effect, "pointwise band")),
        .x = cli_column_axis(effect->table, 0),
        .y = {effect->axis_title, .range = cli_effect_range(effect)},
        .key_width = cli_labels_width(n_labels, labels),
    };
    cli_panel_begin(&panel, sheet);
    cli_horizontal(&panel, 0, CLI_GUIDE);
    for (size_t c = 0, row = first * n; c < count; c++, row += n)
        cli_band(&panel, n, x, effect->lower + row, effect->upper + row, cli_colour(c));
    for (size_t c = 0, row = first * n; c < count; c++, row += n)
        cli_line(&panel, (cli_points){n, x, effect->estimate + row},
                 (cli_pen){cli_colour(c), .width = 2});
    const double *observed = cli_column(effect->subject->data, panel.x.title);
    if (observed)
        cli_rug(&panel, lss_table_rows(effect->subject->data), observed);
    cli_draw_labels(&panel, n_labels, labels);
    cli_panel_end(&panel);
}

static void draw_curves(const cli_effect *effect, cli_sheet *sheet)
{
    const size_t n_curves = effect->n_rows / period_of(effect, 0);
    const size_t n_panels = (n_curves + CLI_N_COLOURS - 1) / CLI_N_COLOURS;
    for (size_t p = 0; p < n_panels && cli_sheet_has_room(sheet); p++) {
        const size_t first = p * n_curves / n_panels;
        draw_some_curves(effect, first, (p + 1) * n_curves / n_panels - first, sheet);
    }
}

/* The surface in the first two variables that starts at a row. */
static void draw_surface(const cli_effect *effect, size_t row, cli_sheet *sheet)
{
    const size_t nx = period_of(effect, 0), ny = period_of(effect, 1) / nx;
    double *y = CLI_NEW(effect->pool, double, ny);
    for (size_t j = 0; j < ny; j++)
        y[j] = lss_table_numbers(effect->table, 1)[j * nx];
    const char *caption = cli_join(effect->pool, cli_df_caption(effect), effect->axis_title);
    for (size_t v = 2; v < effect->n_variables; v++)
        caption =
            cli_format(effect->pool, "%s; at %s = %s", caption, lss_table_name(effect->table, v),
                       cli_field(effect->table, v, row, effect->pool));
    const cli_shades shades = cli_even_shades(
        cli_include_all(CLI_NO_RANGE, effect->n_rows, effect->estimate), effect->pool);
    cli_panel panel = {effect->title, caption, cli_column_axis(effect->table, 0),
                       cli_column_axis(effect->table, 1),
                       .key_width = cli_shades_width(&shades, effect->pool)};
    cli_panel_begin(&panel, sheet);
    cli_contours(&panel, nx, lss_table_numbers(effect->table, 0), ny, y, effect->estimate + row,
                 &shades);
    const lss_table *data = effect->subject->data;
    const double *data_x = cli_column(data, panel.x.title),
                 *data_y = cli_column(data, panel.y.title);
    if (data_x && data_y)
        cli_specks(&panel, (cli_points){lss_table_rows(data), data_x, data_y});
    cli_draw_shades(&panel, &shades);
    cli_panel_end(&panel);
}

/* One for each level of a factor, and three along a third numeric variable. */
static void draw_surfaces(const cli_effect *effect, cli_sheet *sheet)
{
    const size_t size = period_of(effect, 1);
    const bool sliced = effect->n_variables > 2 && lss_table_numbers(effect->table, 2);
    const size_t depth = sliced ? period_of(effect, 2) / size : 1;
    for (size_t level = 0; level < effect->n_rows / size / depth; level++)
        for (size_t sixth = 1; sixth < (sliced ? 6 : 2) && cli_sheet_has_room(sheet); sixth += 2)
            draw_surface(effect, size * (level * depth + sixth * depth / 6), sheet);
}

static void draw_table(cli_subject *subject, const cJSON *term, const lss_table *table,
                       const lss_table *outlines, cli_sheet *sheet)
{
    const size_t n_variables = lss_table_columns(table) - 3;
    const cli_effect effect = {
        .subject = subject,
        .pool = &subject->pool,
        .term = term,
        .table = table,
        .n_rows = lss_table_rows(table),
        .n_variables = n_variables,
        .estimate = lss_table_numbers(table, n_variables),
        .lower = lss_table_numbers(table, n_variables + 1),
        .upper = lss_table_numbers(table, n_variables + 2),
        .title = cli_term_title(subject, term),
        .axis_title = cli_format(&subject->pool, "effect on %s",
                                 cli_linked_name(subject, cli_text_in(term, "parameter"))),
    };
    if (effect.n_rows == 0)
        return;
    if (lss_table_rows(outlines) > 0)
        cli_draw_map(&effect, outlines, sheet);
    else if (!lss_table_numbers(table, 0))
        cli_draw_levels(&effect, sheet);
    else if (n_variables > 1 && lss_table_numbers(table, 1))
        draw_surfaces(&effect, sheet);
    else
        draw_curves(&effect, sheet);
}

static bool is_drawn(const cli_subject *subject, const cJSON *term)
{
    return !cli_text_is(term, "kind", "intercept") && !cli_text_is(term, "kind", "offset") &&
           cli_term_is_wanted(subject, term);
}

const char *cli_effects_obstacle(cli_subject *subject)
{
    const cJSON *term = NULL;
    cJSON_ArrayForEach (term, cli_member(subject->summary, "terms"))
        if (is_drawn(subject, term))
            return NULL;
    return "there is no term to draw, other than intercepts and offsets";
}

lss_status cli_draw_effects(cli_subject *subject, cli_sheet *sheet)
{
    lss_error *err = &subject->job->err;
    lss_status status = LSS_OK;
    const cJSON *term = cJSON_GetArrayItem(cli_member(subject->summary, "terms"), 0);
    for (size_t t = 0; term && status == LSS_OK; term = term->next, t++) {
        if (!is_drawn(subject, term) || !cli_sheet_has_room(sheet))
            continue;
        lss_table *table = NULL, *outlines = NULL;
        status = lss_model_effect(subject->model, t, subject->level, &table, err);
        if (status == LSS_OK)
            status = lss_model_outlines(subject->model, t, &outlines, err);
        if (status == LSS_OK)
            draw_table(subject, term, table, outlines, sheet);
        lss_table_free(outlines);
        lss_table_free(table);
    }
    return status;
}
