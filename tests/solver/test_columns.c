/* The products with stored columns, against plain loops. */
#include "optimizers/columnwise/columns.h"
#include "tests/solver/problem.h"
#include "tests/support/check.h"

/* Neither size is a multiple of a tile's. */
enum { N_ROWS = 1103, N_COLUMNS = 163, N_PARAMETERS = 2 };

typedef struct fixture {
    lss_arena arena;
    lss_matrix matrix;
    lss_selection all; /* In a scrambled order. */
    double *plain;     /* Column after column. */
    double *v, *beta;
} fixture;

static void draw_column(fixture *f, problem *random, size_t j)
{
    lss_stored_column *column = &f->matrix.columns[j];
    const bool sparse = draw_uniform(random) < 0.3;
    *column = (lss_stored_column){.parameter = draw_uniform(random) < 0.2,
                                  .count = sparse ? draw_below(random, 200) : N_ROWS};
    column->values = LSS_NEW(&f->arena, double, column->count);
    column->rows = sparse ? LSS_NEW(&f->arena, uint32_t, column->count) : NULL;
    REQUIRE(!f->arena.failed);
    for (size_t e = 0, row = 0; e < column->count; e++) {
        row = sparse ? (row + draw_below(random, 12)) : e;
        row = row < N_ROWS ? row : N_ROWS - 1;
        if (column->rows)
            column->rows[e] = (uint32_t)row;
        column->values[e] = draw_normal(random);
        f->plain[row + j * N_ROWS] += column->values[e];
    }
}

static void set_up(fixture *f)
{
    problem random;
    problem_start(&random, 1);
    *f = (fixture){0};
    f->matrix = (lss_matrix){N_ROWS, 2, LSS_NEW(&f->arena, lss_stored_column, N_COLUMNS), NULL};
    f->plain = LSS_NEW(&f->arena, double, (N_ROWS * N_COLUMNS));
    f->v = LSS_NEW(&f->arena, double, (N_ROWS * N_PARAMETERS));
    f->beta = LSS_NEW(&f->arena, double, N_COLUMNS);
    size_t *order = LSS_NEW(&f->arena, size_t, N_COLUMNS);
    REQUIRE(!f->arena.failed);
    for (size_t j = 0; j < N_COLUMNS; j++) {
        draw_column(f, &random, j);
        order[j] = 7 * j % N_COLUMNS;
        f->beta[j] = j % 5 ? draw_normal(&random) : 0;
    }
    for (size_t i = 0; i < N_ROWS * N_PARAMETERS; i++)
        f->v[i] = draw_uniform(&random);
    f->all = (lss_selection){N_COLUMNS, order};
}

static void the_predictor_is_the_plain_product(void)
{
    fixture f;
    set_up(&f);
    double eta[N_PARAMETERS * N_ROWS] = {0};
    lss_matrix_add_product(&f.matrix, f.all, f.beta, (lss_range){0, 300}, eta);
    lss_matrix_add_product(&f.matrix, f.all, f.beta, (lss_range){300, N_ROWS}, eta);
    for (size_t j = 0; j < N_COLUMNS; j++)
        for (size_t i = 0; i < N_ROWS; i++)
            eta[f.matrix.columns[j].parameter * N_ROWS + i] -= f.plain[i + j * N_ROWS] * f.beta[j];
    for (size_t i = 0; i < N_PARAMETERS * N_ROWS; i++)
        CHECK_NEAR(eta[i], 0, 1e-12);
    lss_arena_free(&f.arena);
}

static void correlations_are_the_plain_sums(void)
{
    fixture f;
    set_up(&f);
    double products[N_COLUMNS];
    lss_matrix_correlate(&f.matrix, f.all, f.v, products);
    for (size_t j = 0; j < N_COLUMNS; j++) {
        double sum = 0;
        for (size_t i = 0; i < N_ROWS; i++)
            sum += f.plain[i + j * N_ROWS] * f.v[f.matrix.columns[j].parameter * N_ROWS + i];
        CHECK_NEAR(products[j], sum, 1e-11);
    }
    lss_arena_free(&f.arena);
}

static void a_gram_matrix_grown_in_parts_is_the_plain_one(void)
{
    fixture f;
    set_up(&f);
    double *gram = LSS_NEW(&f.arena, double, (N_COLUMNS * N_COLUMNS));
    double *scratch = LSS_NEW(&f.arena, double, lss_matrix_cross_scratch(&f.matrix));
    REQUIRE(!f.arena.failed);
    const size_t ends[] = {0, 1, 101, 101, N_COLUMNS};
    for (size_t part = 1; part < sizeof ends / sizeof *ends; part++)
        lss_matrix_cross(&f.matrix, (lss_selection){ends[part], f.all.columns}, ends[part - 1], f.v,
                         gram, N_COLUMNS, scratch);
    for (size_t cell = 0; cell < N_COLUMNS * N_COLUMNS; cell++) {
        const size_t a = f.all.columns[cell % N_COLUMNS], b = f.all.columns[cell / N_COLUMNS];
        const size_t k = f.matrix.columns[a].parameter;
        double sum = 0;
        for (size_t i = 0; i < N_ROWS && k == f.matrix.columns[b].parameter; i++)
            sum += f.plain[i + a * N_ROWS] * f.v[k * N_ROWS + i] * f.plain[i + b * N_ROWS];
        CHECK_NEAR(gram[cell], sum, 1e-10);
    }
    lss_arena_free(&f.arena);
}

CU_TestInfo tests[] = {
    TEST(the_predictor_is_the_plain_product),
    TEST(correlations_are_the_plain_sums),
    TEST(a_gram_matrix_grown_in_parts_is_the_plain_one),
    CU_TEST_INFO_NULL,
};
