#include "optimizers/resampling/splits.h"

#include "core/table/reader.h"
#include "optimizers/resampling/folds.h"

#include <math.h>
#include <string.h>

const char *const lss_splits_options[] = {"cv-group", "cv-loss", NULL};

/* Some rows of the data, and where their copies go. */
typedef struct {
    size_t count, *rows;
    lss_arena *arena;
} selection;

static void *gather(const selection *s, const void *items, size_t size)
{
    char *copy = items ? lss_arena_allocate(s->arena, s->count, size) : NULL;
    for (size_t i = 0; copy && i < s->count; i++)
        memcpy(copy + i * size, (const char *)items + s->rows[i] * size, size);
    return copy;
}

/* Copies the rows that have a weight, so that scoring a fold need not pass over the others. */
static lss_status take_rows(const lss_problem *problem, const double *weights, lss_data *test,
                            lss_error *err)
{
    const lss_data *data = problem->data;
    const size_t n_variables = problem->design->variables.count;
    lss_arena *arena = &test->arena;
    selection s = {.arena = arena};
    for (size_t i = 0; i < data->frame.n_rows; i++)
        s.count += weights[i] > 0;
    s.rows = LSS_NEW(arena, size_t, s.count);
    lss_values *values = LSS_NEW(arena, lss_values, n_variables);
    const double **columns = LSS_NEW(arena, const double *, data->response.n_columns);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0, taken = 0; i < data->frame.n_rows; i++)
        if (weights[i] > 0)
            s.rows[taken++] = i;

    for (size_t v = 0; v < n_variables; v++) {
        values[v].numbers = gather(&s, data->frame.values[v].numbers, sizeof(double));
        values[v].levels = gather(&s, data->frame.values[v].levels, sizeof(uint32_t));
    }
    for (size_t c = 0; c < data->response.n_columns; c++)
        columns[c] = gather(&s, data->response.columns[c], sizeof(double));
    test->frame = (lss_frame){s.count, values, gather(&s, weights, sizeof(double)),
                              lss_problem_reweighted(problem, weights).n, NULL};
    test->response = (lss_response){.n_columns = data->response.n_columns, .columns = columns};
    test->response.trials = gather(&s, data->response.trials, sizeof(double));
    test->response.upper = gather(&s, data->response.upper, sizeof(double));
    test->units = gather(&s, data->units, sizeof(size_t));
    test->n_units = data->n_units;
    return lss_arena_status(arena, err);
}

static lss_status hold_out(lss_split *split, const lss_problem *problem, const lss_folds *folds,
                           size_t fold, lss_error *err)
{
    const size_t n_rows = problem->data->frame.n_rows;
    double *weights = LSS_NEW(&split->test.arena, double, n_rows);
    if (!weights)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < n_rows; i++)
        weights[i] = problem->weights[i] * lss_folds_share(folds, i, fold);
    const lss_status status = take_rows(problem, weights, &split->test, err);
    for (size_t i = 0; i < n_rows; i++)
        weights[i] = problem->weights[i] - weights[i];
    split->training = lss_problem_reweighted(problem, weights);
    return status;
}

static lss_status split_by_folds(lss_splits *splits, const lss_problem *problem, lss_error *err)
{
    lss_arena scratch = {0};
    lss_units units;
    lss_folds folds;
    lss_status status = lss_units_of_problem(&units, problem, &scratch, err);
    if (status == LSS_OK)
        status = lss_folds_deal(&folds, &units, splits->count, problem->seed, &scratch, err);
    for (size_t fold = 0; fold < splits->count && status == LSS_OK; fold++)
        status = hold_out(&splits->items[fold], problem, &folds, fold, err);
    lss_arena_free(&scratch);
    return status;
}

static lss_status read_validation(lss_splits *splits, const lss_problem *problem, lss_error *err)
{
    const lss_data_request request = {.response = true, .unseen = LSS_UNSEEN_DROP};
    const char *path = problem->criterion.file;
    lss_data *test = &splits->items->test;
    lss_reader *reader = NULL;
    splits->items->training = lss_problem_reweighted(problem, problem->weights);
    lss_status status = lss_reader_make(problem->monitor, path, &reader, err);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, &splits->validation, err);
    lss_reader_free(reader);
    if (status == LSS_OK)
        status = lss_design_read(problem->design, splits->validation, &request, test, err);
    if (status == LSS_OK && test->frame.n_rows == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s has no row to validate on: a row needs a weight, no gap, and only "
                        "levels that the training rows have",
                        path);
    if (status == LSS_OK && test->n_dropped > 0)
        lss_warn(problem->warnings,
                 "%s: %zu of %zu rows have a gap or a new level, and take no part in validation",
                 path, test->n_dropped, splits->validation->n_rows);
    return status;
}

lss_status lss_splits_init(lss_splits *splits, const lss_problem *problem, lss_error *err)
{
    const lss_criterion *criterion = &problem->criterion;
    const bool by_folds = criterion->kind == LSS_CROSS_VALIDATION;
    const size_t count = by_folds ? (size_t)criterion->k : criterion->kind == LSS_VALIDATION;
    *splits = (lss_splits){0};
    if (count == 0)
        return LSS_OK;
    splits->items = LSS_NEW(&splits->arena, lss_split, count);
    if (!splits->items)
        return LSS_OUT_OF_MEMORY(err);
    splits->count = count;
    lss_status status = (by_folds ? split_by_folds : read_validation)(splits, problem, err);
    for (size_t s = 0; s < count && status == LSS_OK; s++) {
        lss_split *split = &splits->items[s];
        status = lss_scorer_init(&split->scorer, problem->design, &split->test, problem->options,
                                 &splits->arena, err);
    }
    return status;
}

void lss_splits_free(lss_splits *splits)
{
    for (size_t s = 0; s < splits->count; s++)
        lss_data_free(&splits->items[s].test);
    lss_table_free(splits->validation);
    lss_arena_free(&splits->arena);
    *splits = (lss_splits){0};
}

lss_held_out lss_pool_losses(size_t count, const lss_loss *losses)
{
    double total = 0, n = 0, squares = 0;
    for (size_t s = 0; s < count; s++) {
        total += losses[s].sum;
        n += losses[s].n;
    }
    for (size_t s = 0; s < count; s++)
        squares += losses[s].n * pow(losses[s].sum / losses[s].n - total / n, 2);
    if (count == 1)
        squares = losses->squares - total * total / n;
    const double spare = (count == 1 ? n : (double)count) - 1;
    return (lss_held_out){total,
                          isfinite(total) && spare > 0 ? sqrt(n * fmax(squares, 0) / spare) : NAN};
}
