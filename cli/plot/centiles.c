/* Centile curves along one covariate, over the data. */
#include "kinds.h"
#include "svg/keys.h"
#include "svg/marks.h"

#include <string.h>

/* A held value that fewer rows share does not narrow the rows that are shown. */
enum { FEWEST_MATCHES = 30 };

/* The table has the covariates, the parameters, and then the centiles. */
typedef struct chart {
    cli_subject *subject;
    const lss_table *table;
    size_t n_covariates, first_curve, n_curves;
} chart;

static lss_status tabulate(cli_subject *subject, lss_table **table, size_t *n_covariates)
{
    static const char *const options[] = {"along", "given", "centiles", NULL};
    lss_predictor *predictor = NULL;
    lss_status status = cli_subject_predictor(subject, options, &predictor);
    if (status == LSS_OK)
        status = lss_predictor_set(predictor, "points", "151", &subject->job->err);
    if (status == LSS_OK)
        status = lss_predictor_centiles(predictor, table, &subject->job->err);
    if (status == LSS_OK)
        *n_covariates = lss_predictor_inputs(predictor);
    lss_predictor_free(predictor);
    return status;
}

const char *cli_centiles_obstacle(cli_subject *subject)
{
    const lss_status status =
        subject->centiles ? LSS_OK : tabulate(subject, &subject->centiles, &subject->n_covariates);
    /* A wrong option is no obstacle: it is reported as an error when the curves are drawn. */
    const bool asked = cli_value(subject->job, "along") || cli_value(subject->job, "given") ||
                       cli_value(subject->job, "centiles");
    return status == LSS_OK || asked ? NULL
                                     : cli_format(&subject->pool, "%s", subject->job->err.message);
}

/* "at sex = f, height = 170", or NULL. */
static const char *held_values(const chart *c)
{
    cli_text text = cli_text_start(&c->subject->pool);
    for (size_t j = 1; j < c->n_covariates; j++)
        cli_append(&text, "%s%s = %s", j > 1 ? ", " : "at ", lss_table_name(c->table, j),
                   cli_field(c->table, j, 0, text.pool));
    return text.length ? text.data : NULL;
}

/* Sets y to NaN in the rows that differ from the value held in column j, if enough rows remain. */
static bool narrow_to_held(const chart *c, size_t j, double *y)
{
    const lss_table *data = c->subject->data;
    size_t column = 0, n_matches = 0;
    if (lss_table_find(data, lss_table_name(c->table, j), &column, NULL) != LSS_OK)
        return false;
    const double *held = lss_table_numbers(c->table, j), *numbers = lss_table_numbers(data, column);
    const char *level = lss_table_text(c->table, j, 0);
    for (int pass = 0; pass < 2; pass++) {
        for (size_t i = 0; i < lss_table_rows(data); i++) {
            const char *text = lss_table_text(data, column, i);
            if (held && numbers ? numbers[i] == *held : level && text && strcmp(text, level) == 0)
                n_matches += isnan(y[i]) ? 0 : 1;
            else if (pass == 1)
                y[i] = NAN;
        }
        if (n_matches < FEWEST_MATCHES)
            return false;
    }
    return true;
}

static size_t count_within(cli_range range, size_t count, const double *values)
{
    size_t within = 0;
    for (size_t i = 0; i < count; i++)
        within += values[i] >= range.low && values[i] <= range.high;
    return within;
}

/* Chooses the rows to show, and widens the view for them, though not so far as to flatten the
 * curves. Returns a caption. */
static const char *choose_rows(const chart *c, cli_points *rows, cli_range *view)
{
    cli_pool *pool = &c->subject->pool;
    double *y = memcpy(CLI_NEW(pool, double, rows->count), rows->y, rows->count * sizeof *y);
    cli_text unmatched = cli_text_start(pool);
    for (size_t j = 1; j < c->n_covariates; j++)
        if (!narrow_to_held(c, j, y))
            cli_append(&unmatched, "%s%s", unmatched.length ? ", " : " of any ",
                       lss_table_name(c->table, j));
    rows->y = y;
    const size_t n = count_within((cli_range){-INFINITY, INFINITY}, rows->count, y);
    const cli_range data = cli_include_all(*view, rows->count, rows->y);
    const double room = 0.6 * (view->high - view->low);
    *view = room > 0
                ? (cli_range){fmax(data.low, view->low - room), fmin(data.high, view->high + room)}
                : data;
    const size_t hidden = n - count_within(*view, rows->count, rows->y);
    return cli_format(pool, "%s%s%s", cli_counted(pool, n, "row"), unmatched.data,
                      hidden ? cli_format(pool, " (%zu off the scale)", hidden) : "");
}

static void draw_chart(const chart *c, cli_sheet *sheet)
{
    cli_subject *subject = c->subject;
    const size_t n = lss_table_rows(c->table);
    const size_t n_labels = c->n_curves <= CLI_MOST_LABELS ? c->n_curves : 0;
    const char *response = cli_text_in(subject->summary, "response"), *caption = NULL;
    cli_label labels[CLI_MOST_LABELS];
    cli_range view = CLI_NO_RANGE;
    for (size_t k = 0; k < c->n_curves; k++) {
        const double *curve = lss_table_numbers(c->table, c->first_curve + k);
        view = cli_include_all(view, n, curve);
        if (k < n_labels)
            labels[k] =
                (cli_label){lss_table_name(c->table, c->first_curve + k), CLI_BLUE, curve[n - 1]};
    }
    cli_points rows = {0, cli_column(subject->data, lss_table_name(c->table, 0)),
                       cli_column(subject->residuals, "y")};
    if (rows.x && rows.y) {
        rows.count = lss_table_rows(subject->data);
        caption = choose_rows(c, &rows, &view);
    }
    cli_panel panel = {
        .title = cli_format(&subject->pool, "Centiles of %s", response),
        .subtitle = cli_join(&subject->pool, held_values(c), caption),
        .x = cli_column_axis(c->table, 0),
        .y = {response, .range = view},
        .key_width = cli_labels_width(n_labels, labels),
    };
    cli_panel_begin(&panel, sheet);
    cli_cloud(&panel, rows);
    for (size_t j = c->first_curve; j < c->first_curve + c->n_curves; j++) {
        const bool median = strcmp(lss_table_name(c->table, j), "P50") == 0;
        cli_line(&panel,
                 (cli_points){n, lss_table_numbers(c->table, 0), lss_table_numbers(c->table, j)},
                 (cli_pen){CLI_BLUE, .width = median ? 2.6 : 1.3});
    }
    cli_draw_labels(&panel, n_labels, labels);
    cli_panel_end(&panel);
}

lss_status cli_draw_centiles(cli_subject *subject, cli_sheet *sheet)
{
    lss_status status =
        subject->centiles ? LSS_OK : tabulate(subject, &subject->centiles, &subject->n_covariates);
    if (status == LSS_OK && subject->data)
        status = cli_need_residuals(subject);
    if (status != LSS_OK)
        return status;
    chart c = {subject, subject->centiles, .n_covariates = subject->n_covariates};
    c.first_curve = c.n_covariates + lss_model_parameters(subject->model);
    c.n_curves = lss_table_columns(c.table) - c.first_curve;
    draw_chart(&c, sheet);
    return LSS_OK;
}
