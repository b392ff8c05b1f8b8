/* Traces and autocorrelations of posterior draws. */
#include "kinds.h"
#include "svg/marks.h"

#include <string.h>

enum { MOST_BY_DEFAULT = 12, MOST_DRAWS_TRACED = 1600, MOST_LAGS = 40 };

/* One quantity's draws, chain after chain. */
typedef struct series {
    const char *name;
    size_t n_chains, length;
    const double *iterations, *values;
    bool logarithmic;
} series;

typedef void painter(const series *s, cli_sheet *sheet);

static void draw_trace(const series *s, cli_sheet *sheet)
{
    cli_pool *pool = sheet->pool;
    const size_t total = s->n_chains * s->length;
    const size_t stride = (total + MOST_DRAWS_TRACED - 1) / MOST_DRAWS_TRACED;
    const size_t n = (s->length + stride - 1) / stride;
    double *x = CLI_NEW(pool, double, n), *y = CLI_NEW(pool, double, n);
    cli_panel panel = {
        .title = cli_format(pool, "Trace of %s", s->name),
        .subtitle = cli_format(pool, "%s of %s%s", cli_counted(pool, s->n_chains, "chain"),
                               cli_counted(pool, s->length, "draw"),
                               stride > 1 ? cli_format(pool, "; 1 in %zu shown", stride) : ""),
        .x = {"iteration", cli_include_all(CLI_NO_RANGE, s->length, s->iterations), CLI_WHOLE,
              .tight = true},
        .y = {NULL, cli_include_all(CLI_NO_RANGE, total, s->values),
              .scale = s->logarithmic ? CLI_LOG : CLI_LINEAR},
    };
    cli_panel_begin(&panel, sheet);
    for (size_t chain = 0; chain < s->n_chains; chain++) {
        for (size_t i = 0; i < n; i++) {
            x[i] = s->iterations[i * stride];
            y[i] = s->values[chain * s->length + i * stride];
        }
        cli_line(&panel, (cli_points){n, x, y},
                 (cli_pen){cli_colour(chain), 0.8, .faint = s->n_chains > 1});
    }
    cli_panel_end(&panel);
}

/* Pooled over the chains and taken about their common mean, so that chains which disagree show as
 * a correlation that does not fade. */
static void autocorrelate(const series *s, size_t n_lags, double *correlations, cli_pool *pool)
{
    const size_t total = s->n_chains * s->length;
    double *centred = CLI_NEW(pool, double, total), mean = 0;
    for (size_t i = 0; i < total; i++) {
        centred[i] = s->logarithmic ? log(s->values[i]) : s->values[i];
        mean += centred[i] / (double)total;
    }
    for (size_t i = 0; i < total; i++)
        centred[i] -= mean;
    for (size_t lag = 0; lag < n_lags; lag++)
        for (size_t start = 0; start < total; start += s->length)
            for (size_t i = start + lag; i < start + s->length; i++)
                correlations[lag] += centred[i] * centred[i - lag];
    for (size_t lag = n_lags; lag-- > 0;)
        correlations[lag] /= correlations[0];
}

static void draw_autocorrelation(const series *s, cli_sheet *sheet)
{
    const size_t n_lags = s->length > MOST_LAGS ? MOST_LAGS + 1 : s->length;
    double correlations[MOST_LAGS + 1] = {0};
    autocorrelate(s, n_lags, correlations, sheet->pool);
    cli_panel panel = {
        .title = cli_format(sheet->pool, "Autocorrelation of %s", s->name),
        .subtitle = cli_format(sheet->pool, "%s%s", cli_counted(sheet->pool, s->n_chains, "chain"),
                               s->logarithmic ? ", on the log scale" : ""),
        .x = {"lag, in kept draws", {0, (double)n_lags - 1}, .scale = CLI_WHOLE},
        .y = {"correlation", .range = cli_include_all((cli_range){-0.1, 1}, n_lags, correlations)},
    };
    cli_panel_begin(&panel, sheet);
    cli_horizontal(&panel, 0, (cli_pen){CLI_GREY, .width = 1});
    for (size_t lag = 0; lag < n_lags; lag++)
        cli_box(&panel, (cli_range){(double)lag - 0.3, (double)lag + 0.3},
                (cli_range){0, correlations[lag]}, CLI_BLUE);
    cli_panel_end(&panel);
}

static bool is_of_term(const lss_table *coefficients, size_t row, const cJSON *term)
{
    return row < lss_table_rows(coefficients) &&
           cli_text_is(term, "parameter", lss_table_text(coefficients, 0, row)) &&
           cli_text_is(term, "label", lss_table_text(coefficients, 1, row));
}

/* Marks the columns of the draws to show. Without --term these are the log-likelihood, the lambdas
 * and the middle coefficient of each term. */
static bool *choose_columns(cli_subject *subject, const lss_table *draws,
                            const lss_table *coefficients)
{
    const size_t first = lss_table_columns(draws) - lss_table_rows(coefficients);
    const bool by_term = cli_value(subject->job, "term");
    bool *chosen = CLI_NEW(&subject->pool, bool, lss_table_columns(draws));
    for (size_t j = 0; j < first && !by_term && !cli_value(subject->job, "parameter"); j++)
        chosen[j] = strcmp(lss_table_name(draws, j), "chain") != 0 &&
                    strcmp(lss_table_name(draws, j), "iteration") != 0;
    const cJSON *term = NULL;
    size_t end = 0;
    cJSON_ArrayForEach (term, cli_member(subject->summary, "terms")) {
        const size_t start = end;
        while (is_of_term(coefficients, end, term))
            end++;
        for (size_t row = start; row < end && cli_term_is_wanted(subject, term); row++)
            chosen[first + row] = by_term || row == (start + end) / 2;
    }
    return chosen;
}

static void draw_columns(cli_subject *subject, const lss_table *draws, const bool *chosen,
                         painter *paint, cli_sheet *sheet)
{
    const size_t total = lss_table_rows(draws);
    const double *chain = cli_column(draws, "chain");
    series s = {.iterations = cli_column(draws, "iteration")};
    while (chain && s.length < total && chain[s.length] == chain[0])
        s.length++;
    if (s.length == 0 || !s.iterations)
        return;
    s.n_chains = total / s.length;
    size_t room = cli_value(subject->job, "term") ? lss_table_columns(draws) : MOST_BY_DEFAULT;
    for (size_t j = 0; j < lss_table_columns(draws) && room > 0; j++) {
        s.name = lss_table_name(draws, j);
        s.values = lss_table_numbers(draws, j);
        const cli_range range = cli_include_all(CLI_NO_RANGE, total, s.values);
        s.logarithmic = strncmp(s.name, "lambda", strlen("lambda")) == 0 && range.low > 0;
        if (chosen[j] && range.high > range.low && cli_sheet_has_room(sheet)) {
            paint(&s, sheet);
            room--;
        }
    }
}

static lss_status draw_all(cli_subject *subject, painter *paint, cli_sheet *sheet)
{
    lss_table *draws = NULL, *coefficients = NULL;
    lss_status status = lss_model_samples(subject->model, &draws, &subject->job->err);
    if (status == LSS_OK)
        status = lss_model_coefficients(subject->model, subject->level, &coefficients,
                                        &subject->job->err);
    if (status == LSS_OK)
        draw_columns(subject, draws, choose_columns(subject, draws, coefficients), paint, sheet);
    lss_table_free(coefficients);
    lss_table_free(draws);
    return status;
}

const char *cli_chains_obstacle(cli_subject *subject)
{
    if (cli_text_is(cli_member(subject->summary, "draws"), "kind", "posterior"))
        return NULL;
    return "the model has no Markov chains. Fit it with --sampler mcmc";
}

lss_status cli_draw_traces(cli_subject *subject, cli_sheet *sheet)
{
    return draw_all(subject, draw_trace, sheet);
}

lss_status cli_draw_autocorrelations(cli_subject *subject, cli_sheet *sheet)
{
    return draw_all(subject, draw_autocorrelation, sheet);
}
