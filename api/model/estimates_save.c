/* Writing the field "fit" of a model file. */
#include "api/model/model.h"

typedef struct writer {
    lss_json_writer *out;
    lss_arena scratch;
} writer;

static void save_sparse(writer *w, cJSON *object, const lss_sparse *matrix)
{
    size_t *rows = LSS_NEW(&w->scratch, size_t, matrix->count);
    size_t *columns = LSS_NEW(&w->scratch, size_t, matrix->count);
    double *values = LSS_NEW(&w->scratch, double, matrix->count);
    if (!rows || !columns || !values)
        return;
    for (size_t i = 0; i < matrix->count; i++) {
        rows[i] = matrix->entries[i].row;
        columns[i] = matrix->entries[i].column;
        values[i] = matrix->entries[i].value;
    }
    lss_json_add_counts(w->out, object, "rows", matrix->count, rows);
    lss_json_add_counts(w->out, object, "columns", matrix->count, columns);
    lss_json_add_numbers(w->out, object, "values", matrix->count, values);
}

static void save_rows(lss_json_writer *out, cJSON *list, size_t n_rows, size_t n_columns,
                      const double *values)
{
    for (size_t i = 0; i < n_rows; i++)
        lss_json_add_numbers(out, list, NULL, n_columns, values ? values + i * n_columns : NULL);
}

static void save_series(lss_json_writer *out, cJSON *object, const lss_series *series)
{
    lss_json_add_texts(out, object, "names", series->n_columns, series->names);
    save_rows(out, lss_json_add_array(out, object, "values"), series->n_rows, series->n_columns,
              series->values);
}

static void save_aliased(writer *w, cJSON *object, size_t n_basis, const bool *aliased)
{
    size_t count = 0, *columns = LSS_NEW(&w->scratch, size_t, n_basis);
    for (size_t j = 0; columns && aliased && j < n_basis; j++)
        if (aliased[j])
            columns[count++] = j;
    lss_json_add_counts(w->out, object, "aliased", count, columns);
}

static void save_term(lss_json_writer *out, cJSON *object, const lss_term_result *term)
{
    lss_json_add_number(out, object, "df", term->df);
    lss_json_add_numbers(out, object, "lambdas", term->n_lambdas, term->lambdas);
    lss_json_add_number(out, object, "alpha", term->alpha);
    lss_json_add_flag(out, object, "selected", term->selected);
    lss_json_add_number(out, object, "statistic", term->statistic);
    lss_json_add_number(out, object, "test_df", term->test_df);
    lss_json_add_number(out, object, "p_value", term->p_value);
}

static void save_covariance(writer *w, cJSON *object, const lss_covariance *covariance)
{
    lss_json_add_counts(w->out, object, "columns", covariance->count, covariance->columns);
    cJSON *triangle = lss_json_add_array(w->out, object, "triangle");
    for (size_t i = 0; i < covariance->count; i++)
        lss_json_add_numbers(w->out, triangle, NULL, i + 1,
                             covariance->matrix + i * covariance->count);
    save_sparse(w, lss_json_add_object(w->out, object, "rest"), &covariance->rest);
}

static void save_draws(lss_json_writer *out, cJSON *object, const lss_draws *draws, size_t n_basis)
{
    lss_json_add_text(out, object, "kind",
                      draws->kind == LSS_DRAWS_POSTERIOR ? "posterior" : "bootstrap");
    save_series(out, object, &draws->extras);
    save_rows(out, lss_json_add_array(out, object, "amplitudes"), draws->extras.n_rows, n_basis,
              draws->amplitudes);
}

void lss_estimates_save(const lss_result *result, const lss_design *design, lss_json_writer *out,
                        cJSON *object)
{
    writer w = {.out = out};
    lss_json_add_text(out, object, "optimizer", result->optimizer);
    lss_json_add_flag(out, object, "converged", result->converged);
    lss_json_add_number(out, object, "iterations", (double)result->iterations);
    lss_json_add_text(out, object, "criterion", result->criterion);
    lss_json_add_number(out, object, "criterion_value", result->criterion_value);
    lss_json_add_number(out, object, "n", result->n);
    lss_json_add_number(out, object, "n_dropped", (double)result->n_dropped);
    lss_json_add_number(out, object, "loglik", result->loglik);
    lss_json_add_number(out, object, "df", result->df);
    lss_json_add_number(out, object, "dispersion", result->dispersion);
    lss_json_add_numbers(out, object, "amplitudes", design->n_basis, result->amplitudes);
    save_aliased(&w, object, design->n_basis, result->aliased);
    cJSON *terms = lss_json_add_array(out, object, "terms");
    for (size_t t = 0; t < design->n_terms; t++)
        save_term(out, lss_json_add_object(out, terms, NULL), &result->terms[t]);
    if (result->covariance.known)
        save_covariance(&w, lss_json_add_object(out, object, "covariance"), &result->covariance);
    if (result->path.points.n_rows > 0) {
        cJSON *path = lss_json_add_object(out, object, "path");
        save_series(out, path, &result->path.points);
        save_sparse(&w, lss_json_add_object(out, path, "amplitudes"), &result->path.amplitudes);
    }
    if (result->draws.kind != LSS_DRAWS_NONE)
        save_draws(out, lss_json_add_object(out, object, "draws"), &result->draws, design->n_basis);
    if (result->details)
        lss_json_add_copy(out, object, "details", result->details);
    out->failed |= w.scratch.failed;
    lss_arena_free(&w.scratch);
}
