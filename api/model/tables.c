/* The tables of coefficients, of the path and of the draws. */
#include "api/model/coefficients.h"

#include <string.h>

static lss_status add_names(const lss_model *model, const lss_coefficients *list,
                            lss_arena *scratch, lss_table *table, lss_error *err)
{
    const char **parameters = LSS_NEW(scratch, const char *, list->count);
    const char **terms = LSS_NEW(scratch, const char *, list->count);
    const char **names = LSS_NEW(scratch, const char *, list->count);
    if (!parameters || !terms || !names)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < list->count; j++) {
        parameters[j] = lss_model_term_parameter(model, list->items[j].term);
        terms[j] = lss_model_term_label(model, list->items[j].term);
        names[j] = list->items[j].name;
    }
    lss_status status = lss_table_add_text(table, "parameter", parameters, err);
    if (status == LSS_OK)
        status = lss_table_add_text(table, "term", terms, err);
    return status == LSS_OK ? lss_table_add_text(table, "name", names, err) : status;
}

static void add_estimates(const lss_coefficients *list, lss_table *table)
{
    double *estimate = lss_table_new_numbers(table, "estimate");
    double *se = lss_table_new_numbers(table, "se");
    double *lower = lss_table_new_numbers(table, "lower");
    double *upper = lss_table_new_numbers(table, "upper");
    for (size_t j = 0; estimate && se && lower && upper && j < list->count; j++) {
        estimate[j] = list->items[j].estimate;
        se[j] = list->items[j].se;
        lower[j] = list->items[j].interval.lower;
        upper[j] = list->items[j].interval.upper;
    }
}

lss_status lss_model_coefficients(const lss_model *model, double level, lss_table **table,
                                  lss_error *err)
{
    *table = NULL;
    lss_arena scratch = {0};
    lss_coefficients list;
    lss_status status = lss_coefficients_estimate(model, level, &scratch, &list, err);
    if (status == LSS_OK)
        status = lss_table_create(list.count, table, err);
    if (status == LSS_OK)
        status = add_names(model, &list, &scratch, *table, err);
    if (status == LSS_OK)
        add_estimates(&list, *table);
    lss_arena_free(&scratch);
    return lss_hand_over(status, table, err);
}

/* A table of a series, with a column for each coefficient after the series' own. */
typedef struct series_table {
    const lss_model *model;
    lss_arena scratch;
    lss_coefficients list;
    lss_table *table;
} series_table;

static lss_status start_table(series_table *s, const lss_series *series, lss_error *err)
{
    lss_status status = lss_coefficients_list(s->model, &s->scratch, &s->list, err);
    if (status == LSS_OK)
        status = lss_table_create(series->n_rows, &s->table, err);
    for (size_t j = 0; j < series->n_columns && status == LSS_OK; j++) {
        double *column = lss_table_new_numbers(s->table, series->names[j]);
        for (size_t i = 0; column && i < series->n_rows; i++)
            column[i] = series->values[i * series->n_columns + j];
    }
    return status;
}

/* NULL after a failure, and for an aliased coefficient, whose column stays empty. */
static double *add_coefficient(series_table *s, const lss_coefficient *c)
{
    const char *name = lss_arena_format(&s->table->arena, "%s.%s",
                                        lss_model_term_parameter(s->model, c->term), c->name);
    double *column = name ? lss_table_new_numbers(s->table, name) : NULL;
    return c->aliased ? NULL : column;
}

static lss_status finish_table(series_table *s, lss_status status, lss_table **table,
                               lss_error *err)
{
    if (status == LSS_OK)
        status = lss_arena_status(&s->scratch, err);
    lss_arena_free(&s->scratch);
    *table = s->table;
    return lss_hand_over(status, table, err);
}

/* Each amplitude's values along the path; NULL for one that is 0 throughout. */
static double **trace_amplitudes(series_table *s, const lss_path *path)
{
    double **traces = LSS_NEW(&s->scratch, double *, s->model->design.n_basis);
    for (size_t e = 0; traces && e < path->amplitudes.count; e++) {
        const lss_entry entry = path->amplitudes.entries[e];
        if (!traces[entry.row])
            traces[entry.row] = LSS_NEW(&s->scratch, double, path->points.n_rows);
        if (!traces[entry.row])
            return NULL;
        traces[entry.row][entry.column] += entry.value;
    }
    return traces;
}

static void add_traces(series_table *s, const lss_path *path)
{
    double *const *traces = trace_amplitudes(s, path);
    for (size_t j = 0; traces && j < s->list.count; j++) {
        const lss_coefficient *c = &s->list.items[j];
        if (s->model->design.terms[c->term].kind->flags & LSS_TERM_SMOOTH)
            continue;
        double *column = add_coefficient(s, c);
        if (!column)
            continue;
        memset(column, 0, path->points.n_rows * sizeof *column);
        for (size_t e = 0; e < c->combination.count; e++) {
            const double *trace = traces[c->combination.columns[e]];
            for (size_t i = 0; trace && i < path->points.n_rows; i++)
                column[i] += c->combination.weights[e] * trace[i];
        }
    }
}

lss_status lss_model_path(const lss_model *model, lss_table **table, lss_error *err)
{
    *table = NULL;
    const lss_path *path = &model->result.path;
    if (path->points.n_rows == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the model has no path. One is kept by a search for the lambda of terms "
                        "such as la(), and by boosting");
    series_table s = {.model = model};
    const lss_status status = start_table(&s, &path->points, err);
    if (status == LSS_OK)
        add_traces(&s, path);
    return finish_table(&s, status, table, err);
}

lss_status lss_model_samples(const lss_model *model, lss_table **table, lss_error *err)
{
    *table = NULL;
    if (!lss_model_has_draws(model))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the model has no draws. Fit it with --sampler mcmc or --bootstrap N");
    series_table s = {.model = model};
    const lss_status status = start_table(&s, &model->result.draws.extras, err);
    for (size_t j = 0; status == LSS_OK && j < s.list.count; j++) {
        double *column = add_coefficient(&s, &s.list.items[j]);
        if (column)
            lss_combination_draws(&s.list.items[j].combination, model, column);
    }
    return finish_table(&s, status, table, err);
}
