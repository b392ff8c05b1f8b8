#include "tests/model/fixture.h"

#include "core/base/text.h"
#include "core/numeric/random.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void remember(void *user, const char *message)
{
    fixture *f = user;
    f->n_warnings++;
    lss_format(f->warning, sizeof f->warning, "%s", message);
}

static void simulate_data(fixture *f, size_t n_rows)
{
    static const char *const levels[] = {"a", "b", "c", "d", "a"};
    lss_error err;
    REQUIRE_OK(lss_table_create(n_rows, &f->data, &err), err);
    double *x = lss_table_new_numbers(f->data, "x"), *z = lss_table_new_numbers(f->data, "z");
    double *y = lss_table_new_numbers(f->data, "y"), *w = lss_table_new_numbers(f->data, "w");
    double *id = lss_table_new_numbers(f->data, "id");
    double *count = lss_table_new_numbers(f->data, "count");
    const char **g = LSS_NEW(&f->arena, const char *, n_rows);
    REQUIRE(x && z && y && w && id && count && g);
    lss_random random = lss_random_stream(11, 0);
    for (size_t i = 0; i < n_rows; i++) {
        x[i] = 10 + 10 * lss_random_uniform(&random);
        z[i] = lss_random_normal(&random);
        g[i] = levels[i % 5];
        id[i] = (double)(i % 12);
        w[i] = (double)(1 + i % 2);
        y[i] = 1 + x[i] / 2 + (*g[i] >= 'c' ? 3 : 0) + lss_random_normal(&random);
        count[i] = random.generator.poisson(&random.generator, exp(x[i] / 15));
    }
    REQUIRE_OK(lss_table_add_text(f->data, "g", g, &err), err);
}

fixture *fit_model(size_t n_rows, const char *const *formulas, const char *const *options)
{
    fixture *f = calloc(1, sizeof *f);
    REQUIRE(f);
    lss_error err;
    lss_spec *spec = NULL;
    REQUIRE_OK(lss_context_create(&f->context, &err), err);
    lss_context_set_log(f->context, remember, f);
    simulate_data(f, n_rows);
    REQUIRE_OK(lss_spec_create(&spec, &err), err);
    for (; *formulas; formulas++)
        REQUIRE_OK(lss_spec_add_formula(spec, *formulas, &err), err);
    for (; options && *options; options += 2)
        REQUIRE_OK(lss_spec_set(spec, options[0], options[1], &err), err);
    REQUIRE_OK(lss_model_fit(f->context, spec, f->data, &f->model, &err), err);
    lss_spec_free(spec);
    f->n_warnings = 0;
    return f;
}

void free_fixture(fixture *f)
{
    for (size_t j = 0; j < f->n_tables; j++)
        lss_table_free(f->tables[j]);
    lss_model_free(f->model);
    lss_table_free(f->data);
    lss_context_free(f->context);
    lss_arena_free(&f->arena);
    free(f);
}

lss_table *own(fixture *f, lss_table *table)
{
    REQUIRE(f->n_tables < sizeof f->tables / sizeof(lss_table *));
    return f->tables[f->n_tables++] = table;
}

lss_table *parse_rows(fixture *f, const char *csv)
{
    char path[] = "/tmp/lss-rows-XXXXXX";
    const int file = mkstemp(path);
    REQUIRE(file >= 0 && write(file, csv, strlen(csv)) == (ssize_t)strlen(csv));
    close(file);
    lss_error err;
    lss_table *table = NULL;
    const lss_status status = lss_table_read(f->context, path, &table, &err);
    unlink(path);
    REQUIRE_OK(status, err);
    return own(f, table);
}

lss_table *some_rows(fixture *f, size_t first, size_t count)
{
    size_t *rows = LSS_NEW(&f->arena, size_t, count);
    REQUIRE(rows);
    for (size_t i = 0; i < count; i++)
        rows[i] = first + i;
    lss_error err;
    lss_table *table = NULL;
    REQUIRE_OK(lss_table_take(f->data, count, rows, &table, &err), err);
    return own(f, table);
}

lss_predictor *make_predictor(const lss_model *model, const char *const *options)
{
    lss_error err;
    lss_predictor *predictor = NULL;
    REQUIRE_OK(lss_predictor_create(model, &predictor, &err), err);
    for (; options && *options; options += 2)
        REQUIRE_OK(lss_predictor_set(predictor, options[0], options[1], &err), err);
    return predictor;
}

lss_table *apply(fixture *f, operation *run, const lss_table *rows, const char *const *options)
{
    lss_error err;
    lss_table *result = NULL;
    lss_predictor *predictor = make_predictor(f->model, options);
    const lss_status status = run(predictor, rows, &result, &err);
    lss_predictor_free(predictor);
    REQUIRE_OK(status, err);
    return own(f, result);
}

const double *column(const lss_table *table, const char *name)
{
    lss_error err;
    size_t position = 0;
    REQUIRE_OK(lss_table_find(table, name, &position, &err), err);
    const double *numbers = lss_table_numbers(table, position);
    REQUIRE(numbers);
    return numbers;
}

bool same_bits(const lss_table *whole, size_t first, const lss_table *part)
{
    bool same = whole->n_columns == part->n_columns && first + part->n_rows <= whole->n_rows;
    for (size_t j = 0; same && j < part->n_columns; j++) {
        const double *a = lss_table_numbers(whole, j), *b = lss_table_numbers(part, j);
        for (size_t i = 0; a && b && i < part->n_rows; i++)
            same &= a[first + i] == b[i] || (isnan(a[first + i]) && isnan(b[i]));
    }
    return same;
}

double *add_draws(lss_model *model, lss_draws_kind kind, size_t count)
{
    static const char *names[] = {"chain"};
    lss_result *result = &model->result;
    const size_t width = model->design.n_basis;
    result->draws = (lss_draws){
        .kind = kind,
        .extras = {count, 1, names, LSS_NEW(&result->arena, double, count)},
        .amplitudes = LSS_NEW(&result->arena, double, (count * width)),
    };
    REQUIRE(result->draws.amplitudes && result->draws.extras.values);
    for (size_t d = 0; d < count; d++)
        memcpy(result->draws.amplitudes + d * width, result->amplitudes, width * sizeof(double));
    return result->draws.amplitudes;
}

double normal_cdf(double z)
{
    return erfc(-z / sqrt(2)) / 2;
}
