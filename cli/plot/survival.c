/* Survival curves for rows of the data: each of a few rows, or three that stand for many. */
#include "kinds.h"
#include "svg/keys.h"
#include "svg/marks.h"

#include <float.h>
#include <stdlib.h>
#include <string.h>

enum { N_TIMES = 81, MOST_ROWS = 500 };

typedef struct chart {
    cli_subject *subject;
    lss_table *rows, *predicted;
    bool by_hazard; /* The family predicts "times". Any other gives S(t) as "above". */
    bool few;       /* Each row gets a curve, with a band. */
    double times[N_TIMES];
} chart;

const char *cli_survival_obstacle(cli_subject *subject)
{
    if (strncmp(cli_text_in(subject->summary, "response"), "Surv(", strlen("Surv(")) != 0)
        return "the response is not a survival time, such as Surv(time, status)";
    return subject->data ? NULL : "the curves belong to rows. Give DATA after the model";
}

static lss_status take_first_rows(chart *c)
{
    const size_t n_rows = lss_table_rows(c->subject->data);
    size_t rows[MOST_ROWS];
    for (size_t i = 0; i < MOST_ROWS; i++)
        rows[i] = i;
    c->few = n_rows <= CLI_N_COLOURS;
    return lss_table_take(c->subject->data, n_rows < MOST_ROWS ? n_rows : MOST_ROWS, rows, &c->rows,
                          &c->subject->job->err);
}

static lss_status predict(chart *c, const char *option, const char *values, bool bands)
{
    lss_error *err = &c->subject->job->err;
    lss_predictor *predictor = NULL;
    lss_table_free(c->predicted);
    c->predicted = NULL;
    lss_status status = lss_predictor_create(c->subject->model, &predictor, err);
    if (status == LSS_OK)
        status = lss_predictor_set(predictor, option, values, err);
    if (status == LSS_OK && bands)
        status = lss_predictor_set(predictor, "interval",
                                   cli_format(&c->subject->pool, "%.17g", c->subject->level), err);
    if (status == LSS_OK)
        status = lss_predictor_predict(predictor, c->rows, &c->predicted, err);
    lss_predictor_free(predictor);
    return status;
}

/* The fit's follow-up, or else up to the last time by which a row's survival falls to a tenth. */
static lss_status choose_times(chart *c)
{
    const cJSON *follow_up = cli_member(c->subject->summary, "follow_up");
    c->by_hazard = follow_up;
    double end = cJSON_GetNumberValue(cJSON_GetArrayItem(follow_up, 1));
    const double start = c->by_hazard ? cJSON_GetNumberValue(cJSON_GetArrayItem(follow_up, 0)) : 0;
    lss_status status = c->by_hazard ? LSS_OK : predict(c, "quantiles", "0.9", false);
    if (status == LSS_OK && !c->by_hazard)
        end =
            cli_include_all(CLI_NO_RANGE, lss_table_rows(c->rows), cli_column(c->predicted, "q0.9"))
                .high;
    if (status == LSS_OK)
        status = cli_number(c->subject->job, "until", start, DBL_MAX, &end);
    if (status == LSS_OK && !(end > start))
        return CLI_FAIL(c->subject->job, LSS_ERROR_DATA, "no row has a survival time above %g",
                        start);
    /* Closer together at first, where curves fall fastest. */
    for (size_t j = 0; j < N_TIMES; j++)
        c->times[j] = fmin(end, start + (end - start) * pow((double)j / (N_TIMES - 1), 1.5));
    return status;
}

/* A row's values in the columns such as survival1.5, or survival1.5.lower for that suffix. */
static const double *curve_of(const chart *c, size_t row, const char *suffix)
{
    const char *stem = c->by_hazard ? "survival" : "above";
    double *curve = CLI_NEW(&c->subject->pool, double, N_TIMES);
    for (size_t j = 0, t = 0; j < lss_table_columns(c->predicted) && t < N_TIMES; j++) {
        const char *name = lss_table_name(c->predicted, j), *dot = strrchr(name, '.');
        const char *own = dot && (dot[1] == 'l' || dot[1] == 'u') ? dot : "";
        if (strncmp(name, stem, strlen(stem)) == 0 && strcmp(own, suffix) == 0)
            curve[t++] = lss_table_numbers(c->predicted, j)[row];
    }
    return curve;
}

typedef struct outlook {
    double area; /* First, for cli_compare_numbers. */
    size_t row;
} outlook;

/* The rows to draw: all, or those at 10, 50 and 90% when ordered by the area under their curves. */
static size_t choose_rows(const chart *c, size_t chosen[CLI_N_COLOURS])
{
    outlook outlooks[MOST_ROWS];
    size_t n = 0;
    for (size_t row = 0; row < lss_table_rows(c->rows); row++) {
        const double *curve = curve_of(c, row, "");
        outlooks[n] = (outlook){0, row};
        for (size_t t = 1; t < N_TIMES; t++)
            outlooks[n].area += curve[t] * (c->times[t] - c->times[t - 1]);
        if (!isnan(outlooks[n].area))
            n++;
    }
    if (!c->few)
        qsort(outlooks, n, sizeof *outlooks, cli_compare_numbers);
    const size_t count = c->few || n < 3 ? n : 3;
    for (size_t k = 0; k < count; k++)
        chosen[k] = outlooks[count == n ? k : (9 - 4 * k) * n / 10].row;
    return count;
}

static void draw_chart(const chart *c, cli_sheet *sheet)
{
    cli_pool *pool = sheet->pool;
    size_t rows[CLI_N_COLOURS];
    cli_label labels[CLI_N_COLOURS];
    const size_t count = choose_rows(c, rows);
    for (size_t k = 0; k < count; k++)
        labels[k] = (cli_label){cli_format(pool, "row %zu", rows[k] + 1), cli_colour(k),
                                curve_of(c, rows[k], "")[N_TIMES - 1]};
    cli_panel panel = {
        .title = cli_format(pool, "Survival: %s", cli_text_in(c->subject->summary, "response")),
        .subtitle =
            c->few ? cli_format(pool, "%g%% pointwise bands", 100 * c->subject->level)
                   : cli_format(pool, "At 10, 50 and 90%% of the risk among %s%zu rows",
                                lss_table_rows(c->subject->data) > MOST_ROWS ? "the first " : "",
                                lss_table_rows(c->rows)),
        .x = {"time", {c->times[0], c->times[N_TIMES - 1]}, .tight = true},
        .y = {"probability of survival", .range = {0, 1}},
        .key_width = cli_labels_width(count, labels),
    };
    cli_panel_begin(&panel, sheet);
    for (size_t k = 0; k < count && c->few; k++)
        cli_band(&panel, N_TIMES, c->times, curve_of(c, rows[k], ".lower"),
                 curve_of(c, rows[k], ".upper"), cli_colour(k));
    for (size_t k = 0; k < count; k++)
        cli_line(&panel, (cli_points){N_TIMES, c->times, curve_of(c, rows[k], "")},
                 (cli_pen){cli_colour(k), .width = 2});
    cli_draw_labels(&panel, count, labels);
    cli_panel_end(&panel);
}

lss_status cli_draw_survival(cli_subject *subject, cli_sheet *sheet)
{
    chart c = {.subject = subject};
    lss_status status = take_first_rows(&c);
    if (status == LSS_OK)
        status = choose_times(&c);
    cli_text times = cli_text_start(sheet->pool);
    for (size_t j = 0; j < N_TIMES; j++)
        cli_append(&times, "%s%.17g", j > 0 ? "," : "", c.times[j]);
    if (status == LSS_OK)
        status = predict(&c, c.by_hazard ? "times" : "above", times.data, c.few);
    if (status == LSS_OK)
        draw_chart(&c, sheet);
    lss_table_free(c.predicted);
    lss_table_free(c.rows);
    return status;
}
