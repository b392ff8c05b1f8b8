/* Checks of the quantile residuals, which are standard normal if the model is right. */
#include "kinds.h"
#include "svg/marks.h"

#include <gsl/gsl_cdf.h>
#include <gsl/gsl_randist.h>
#include <stdlib.h>

enum { BAND_POINTS = 101, FEWEST_BINS = 5, MOST_BINS = 20, ROWS_PER_BIN = 20 };

const char *cli_residuals_obstacle(cli_subject *subject)
{
    if (cli_member(subject->summary, "loss"))
        return "the family is a loss, which has no distribution";
    return subject->data ? NULL : "residuals need data. Give DATA after the model";
}

/* The sorted residuals against the normal quantiles at (i - 1/2) / n. */
static lss_status order_residuals(cli_subject *subject, cli_points *points)
{
    const lss_status status = cli_need_residuals(subject);
    if (status != LSS_OK)
        return status;
    const lss_table *table = subject->residuals;
    const size_t n_rows = lss_table_rows(table);
    /* A vector response has z1, z2 and so on, which are pooled. */
    size_t n = 0, n_columns = 0;
    for (size_t j = 0; j < lss_table_columns(table); j++)
        n_columns += lss_table_name(table, j)[0] == 'z';
    double *x = CLI_NEW(&subject->pool, double, (n_columns * n_rows));
    double *y = CLI_NEW(&subject->pool, double, (n_columns * n_rows));
    for (size_t j = 0; j < lss_table_columns(table); j++) {
        const double *z = lss_table_name(table, j)[0] == 'z' ? lss_table_numbers(table, j) : NULL;
        for (size_t i = 0; z && i < n_rows; i++)
            if (!isnan(z[i]))
                y[n++] = z[i];
    }
    if (n == 0)
        return CLI_FAIL(subject->job, LSS_ERROR_DATA, "no row of the data has a residual");
    qsort(y, n, sizeof *y, cli_compare_numbers);
    for (size_t i = 0; i < n; i++)
        x[i] = gsl_cdf_ugaussian_Pinv(((double)i + 0.5) / (double)n);
    *points = (cli_points){n, x, y};
    return LSS_OK;
}

static double critical_value(const cli_subject *subject)
{
    return gsl_cdf_ugaussian_Qinv((1 - subject->level) / 2);
}

/* The order statistic at the normal quantile x has the standard error sqrt(p (1 - p) / n) / phi(x),
 * where p = Phi(x). */
static double half_width(const cli_subject *subject, size_t n, double x)
{
    const double variance = gsl_cdf_ugaussian_P(x) * gsl_cdf_ugaussian_Q(x) / (double)n;
    return critical_value(subject) * sqrt(variance) / gsl_ran_ugaussian_pdf(x);
}

static const char *caption(cli_subject *subject, size_t n)
{
    return cli_format(&subject->pool, "%s; %g%% pointwise band",
                      cli_counted(&subject->pool, n, "residual"), 100 * subject->level);
}

/* The points, around a line through the origin that has the given slope. */
static void draw_ordered(cli_subject *subject, cli_panel *panel, cli_points points, double slope,
                         cli_sheet *sheet)
{
    panel->subtitle = caption(subject, points.count);
    panel->x = (cli_axis){"normal quantile",
                          .range = cli_include_all((cli_range){-1, 1}, points.count, points.x)};
    panel->y.range = cli_include_all(panel->y.range, points.count, points.y);
    cli_panel_begin(panel, sheet);
    const cli_range shown = panel->x.shown;
    double x[BAND_POINTS], lower[BAND_POINTS], upper[BAND_POINTS];
    for (size_t i = 0; i < BAND_POINTS; i++) {
        x[i] = shown.low + (shown.high - shown.low) * (double)i / (BAND_POINTS - 1);
        lower[i] = slope * x[i] - half_width(subject, points.count, x[i]);
        upper[i] = slope * x[i] + half_width(subject, points.count, x[i]);
    }
    cli_band(panel, BAND_POINTS, x, lower, upper, CLI_GREY);
    cli_segment(panel, shown.low, slope * shown.low, shown.high, slope * shown.high, CLI_GUIDE);
    cli_dots(panel, points, (cli_pen){CLI_BLUE, .width = 4});
    cli_panel_end(panel);
}

lss_status cli_draw_qq(cli_subject *subject, cli_sheet *sheet)
{
    cli_points points;
    const lss_status status = order_residuals(subject, &points);
    if (status != LSS_OK)
        return status;
    cli_panel panel = {"QQ plot", .y = {"quantile residual", .range = {points.x[0], -points.x[0]}}};
    draw_ordered(subject, &panel, points, 1, sheet);
    return LSS_OK;
}

lss_status cli_draw_worm(cli_subject *subject, cli_sheet *sheet)
{
    cli_points points;
    const lss_status status = order_residuals(subject, &points);
    if (status != LSS_OK)
        return status;
    double *deviations = CLI_NEW(&subject->pool, double, points.count);
    for (size_t i = 0; i < points.count; i++)
        deviations[i] = points.y[i] - points.x[i];
    points.y = deviations;
    const double reach = 4 * half_width(subject, points.count, 0);
    cli_panel panel = {"Worm plot", .y = {"residual − normal quantile", .range = {-reach, reach}}};
    draw_ordered(subject, &panel, points, 0, sheet);
    return LSS_OK;
}

lss_status cli_draw_pit(cli_subject *subject, cli_sheet *sheet)
{
    cli_points points;
    const lss_status status = order_residuals(subject, &points);
    if (status != LSS_OK)
        return status;
    const double n = (double)points.count;
    const double n_bins = n >= MOST_BINS * ROWS_PER_BIN ? MOST_BINS : n >= 100 ? 10 : FEWEST_BINS;
    double density[MOST_BINS] = {0};
    for (size_t i = 0; i < points.count; i++)
        density[(size_t)fmin(n_bins * gsl_cdf_ugaussian_P(points.y[i]), n_bins - 1)] += n_bins / n;
    const double spread = critical_value(subject) * sqrt((n_bins - 1) / n);
    cli_panel panel = {
        .title = "PIT histogram",
        .subtitle = caption(subject, points.count),
        .x = {"probability integral transform", {0, 1}, .tight = true},
        .y = {"density", cli_include_all((cli_range){0, 1 + spread}, MOST_BINS, density),
              .tight = true},
    };
    panel.y.range.high *= 1.1;
    cli_panel_begin(&panel, sheet);
    for (int b = 0; b < (int)n_bins; b++)
        cli_box(&panel, (cli_range){(b + 0.04) / n_bins, (b + 0.96) / n_bins},
                (cli_range){0, density[b]}, "#8ec4e6");
    cli_band(&panel, 2, (double[]){0, 1}, (double[]){1 - spread, 1 - spread},
             (double[]){1 + spread, 1 + spread}, CLI_INK);
    cli_horizontal(&panel, 1, CLI_GUIDE);
    cli_panel_end(&panel);
    return LSS_OK;
}
