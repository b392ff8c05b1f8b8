/* Reading the field "fit" of a model file. Memory is spent only on what the file spells out. */
#include "api/model/model.h"

#include <math.h>
#include <string.h>

static const size_t max_count = (size_t)1 << 53;

static const char *optional_text(lss_json_reader *in, const cJSON *object, const char *key)
{
    return lss_json_has(object, key) ? lss_json_text(in, object, key) : NULL;
}

static lss_sparse load_sparse(lss_json_reader *in, const cJSON *object, size_t n_rows,
                              size_t n_columns)
{
    size_t count = 0, other = 0;
    const size_t *rows = lss_json_counts(in, object, "rows", n_rows, &count);
    const size_t *columns = lss_json_counts(in, object, "columns", n_columns, &other);
    lss_json_require(in, other == count, "columns");
    const double *values = lss_json_numbers_or_gaps(in, object, "values", count);
    lss_entry *entries = LSS_NEW(in->arena, lss_entry, count);
    if (!lss_json_ok(in))
        return (lss_sparse){0};
    for (size_t i = 0; i < count; i++)
        entries[i] = (lss_entry){(uint32_t)rows[i], (uint32_t)columns[i], values[i]};
    return (lss_sparse){count, entries};
}

/* A list of rows of `width` numbers, or the lower triangle of such a matrix. */
static double *load_rows(lss_json_reader *in, const cJSON *object, const char *key, size_t width,
                         bool triangle, size_t *n_rows)
{
    const cJSON *list = lss_json_array(in, object, key, n_rows), *row = NULL, *entry = NULL;
    lss_json_require(in, !triangle || *n_rows == width, key);
    size_t i = 0;
    cJSON_ArrayForEach (row, list) {
        const size_t length = triangle ? ++i : width;
        lss_json_require(in, cJSON_IsArray(row) && (size_t)cJSON_GetArraySize(row) == length, key);
    }
    double *values = lss_json_ok(in) ? LSS_NEW(in->arena, double, (*n_rows * width)) : NULL;
    if (!lss_json_ok(in) || !values)
        return NULL;
    i = 0;
    cJSON_ArrayForEach (row, list) {
        double *next = values + width * i++;
        cJSON_ArrayForEach (entry, row)
            *next++ = lss_json_number_or(in, entry, NULL, NAN);
    }
    return values;
}

static void load_series(lss_json_reader *in, const cJSON *object, lss_series *series)
{
    series->names = lss_json_texts(in, object, "names", &series->n_columns);
    series->values = load_rows(in, object, "values", series->n_columns, false, &series->n_rows);
}

static void load_amplitudes(lss_json_reader *in, const cJSON *object, size_t n_basis,
                            lss_result *result)
{
    size_t count = 0;
    result->amplitudes = lss_json_numbers(in, object, "amplitudes", n_basis);
    const size_t *aliased = lss_json_counts(in, object, "aliased", n_basis, &count);
    if (lss_json_ok(in))
        result->aliased = LSS_NEW(in->arena, bool, n_basis);
    for (size_t j = 0; result->aliased && j < count; j++)
        result->aliased[aliased[j]] = true;
}

static lss_term_result *load_terms(lss_json_reader *in, const cJSON *object, size_t n_terms)
{
    size_t count = 0;
    const cJSON *list = lss_json_array(in, object, "terms", &count), *item = NULL;
    lss_json_require(in, count == n_terms, "terms");
    lss_term_result *terms = LSS_NEW(in->arena, lss_term_result, n_terms), *term = terms;
    if (!lss_json_ok(in))
        return NULL;
    cJSON_ArrayForEach (item, list) {
        term->df = lss_json_number_or(in, item, "df", NAN);
        lss_json_array(in, item, "lambdas", &term->n_lambdas);
        term->lambdas = lss_json_numbers_or_gaps(in, item, "lambdas", term->n_lambdas);
        term->alpha = lss_json_number_or(in, item, "alpha", NAN);
        term->selected = lss_json_flag(in, item, "selected");
        term->statistic = lss_json_number_or(in, item, "statistic", NAN);
        term->test_df = lss_json_number_or(in, item, "test_df", NAN);
        term->p_value = lss_json_number_or(in, item, "p_value", NAN);
        term++;
    }
    return terms;
}

static void load_covariance(lss_json_reader *in, const cJSON *object, size_t n_basis,
                            lss_covariance *covariance)
{
    size_t count = 0, n_rows = 0;
    size_t *columns = lss_json_counts(in, object, "columns", n_basis, &count);
    for (size_t j = 1; j < count; j++)
        lss_json_require(in, columns[j - 1] < columns[j], "columns");
    double *matrix = load_rows(in, object, "triangle", count, true, &n_rows);
    for (size_t i = 0; matrix && i < count; i++)
        for (size_t j = 0; j < i; j++)
            matrix[j * count + i] = matrix[i * count + j];
    *covariance = (lss_covariance){
        .known = true,
        .count = count,
        .columns = columns,
        .matrix = matrix,
        .rest = load_sparse(in, lss_json_object(in, object, "rest"), n_basis, n_basis),
    };
}

static void load_path(lss_json_reader *in, const cJSON *object, size_t n_basis, lss_path *path)
{
    load_series(in, object, &path->points);
    path->amplitudes =
        load_sparse(in, lss_json_object(in, object, "amplitudes"), n_basis, path->points.n_rows);
}

static void load_draws(lss_json_reader *in, const cJSON *object, size_t n_basis, lss_draws *draws)
{
    const char *kind = lss_json_text(in, object, "kind");
    const bool posterior = kind && strcmp(kind, "posterior") == 0;
    lss_json_require(in, posterior || (kind && strcmp(kind, "bootstrap") == 0), "kind");
    draws->kind = posterior ? LSS_DRAWS_POSTERIOR : LSS_DRAWS_BOOTSTRAP;
    load_series(in, object, &draws->extras);
    size_t count = 0;
    draws->amplitudes = load_rows(in, object, "amplitudes", n_basis, false, &count);
    lss_json_require(in, count == draws->extras.n_rows, "amplitudes");
}

lss_status lss_estimates_load(lss_result *result, const lss_design *design, const cJSON *object,
                              lss_error *err)
{
    lss_json_reader reader = {&result->arena, err, LSS_OK}, *in = &reader;
    const size_t n_basis = design->n_basis;
    result->optimizer = optional_text(in, object, "optimizer");
    result->converged = lss_json_flag(in, object, "converged");
    result->iterations = lss_json_count(in, object, "iterations", max_count);
    result->criterion = optional_text(in, object, "criterion");
    result->criterion_value = lss_json_number_or(in, object, "criterion_value", NAN);
    result->n = lss_json_number(in, object, "n");
    result->n_dropped = lss_json_count(in, object, "n_dropped", max_count);
    result->loglik = lss_json_number_or(in, object, "loglik", NAN);
    result->df = lss_json_number_or(in, object, "df", NAN);
    result->dispersion = lss_json_number_or(in, object, "dispersion", NAN);
    load_amplitudes(in, object, n_basis, result);
    result->terms = load_terms(in, object, design->n_terms);
    if (lss_json_has(object, "covariance"))
        load_covariance(in, lss_json_object(in, object, "covariance"), n_basis,
                        &result->covariance);
    if (lss_json_has(object, "path"))
        load_path(in, lss_json_object(in, object, "path"), n_basis, &result->path);
    if (lss_json_has(object, "draws"))
        load_draws(in, lss_json_object(in, object, "draws"), n_basis, &result->draws);
    const cJSON *details =
        lss_json_has(object, "details") ? lss_json_object(in, object, "details") : NULL;
    if (!lss_json_ok(in))
        return in->status;
    result->details = cJSON_Duplicate(details, true);
    return details && !result->details ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}
