#include "optimizers/resampling/units.h"

#include "core/table/dictionary.h"

#include <math.h>

/* Beyond this many copies in all, each stands for several. */
static const double MOST_COPIES = 1e7;

static lss_status allocate(lss_units *units, size_t n_rows, lss_arena *arena, lss_error *err)
{
    *units = (lss_units){.noun = "rows", .count = n_rows, .n_strata = 1};
    units->of_row = LSS_NEW(arena, size_t, n_rows);
    units->copies = LSS_NEW(arena, size_t, n_rows);
    units->strata = LSS_NEW(arena, size_t, n_rows);
    for (size_t i = 0; i < n_rows && !arena->failed; i++)
        units->of_row[i] = i;
    return lss_arena_status(arena, err);
}

/* A number that two rows share if and only if they have the same value. */
static double key_of(const lss_column *column, size_t row)
{
    if (column->type == LSS_COLUMN_TEXT)
        return column->codes[row];
    const double value = column->numbers[row];
    return isnan(value) ? NAN : value == 0 ? 0 : value;
}

/* A subject goes to the group of its first row. */
static lss_status group_rows(lss_units *units, const lss_data *data, const char *name,
                             lss_error *err)
{
    size_t position = 0;
    lss_status status = lss_table_find(data->table, name, &position, err);
    if (status != LSS_OK)
        return status;
    const lss_column *column = &data->table->columns[position];
    if (column->doubt && !column->sound_as_factor)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s", column->doubt);
    lss_arena scratch = {0};
    lss_dictionary groups = {0};
    for (size_t i = 0; i < data->frame.n_rows && !scratch.failed; i++) {
        const double key = key_of(column, lss_data_row(data, i));
        const bool continues = i > 0 && data->units && data->units[i] == data->units[i - 1];
        units->of_row[i] =
            continues ? units->of_row[i - 1]
                      : lss_dictionary_add(&groups, &scratch, (const char *)&key, sizeof key);
    }
    units->noun = "groups";
    units->count = groups.count;
    status = lss_arena_status(&scratch, err);
    lss_arena_free(&scratch);
    return status;
}

lss_status lss_units_of_table(lss_units *units, const lss_table *table, const lss_options *options,
                              lss_arena *arena, lss_error *err)
{
    const char *group = lss_options_get(options, "cv-group");
    const lss_data all = {.table = table, .frame.n_rows = table->n_rows};
    lss_status status = allocate(units, table->n_rows, arena, err);
    if (status == LSS_OK && group)
        status = group_rows(units, &all, group, err);
    for (size_t u = 0; u < units->count && status == LSS_OK; u++)
        units->copies[u] = 1;
    units->n_copies = units->count;
    return status;
}

/* The number of classes of a binary or categorical response, which y numbers from 0; or 0. */
static size_t count_classes(const lss_design *design, const lss_data *data)
{
    const lss_distribution *distribution = &design->distribution;
    if (distribution->family.flags & LSS_CATEGORIES)
        return distribution->outcomes.count;
    const double *y = data->response.columns[0], *trials = data->response.trials;
    bool binary = distribution->family.flags & LSS_TRIALS;
    for (size_t i = 0; i < data->frame.n_rows && binary; i++)
        binary = (!trials || trials[i] == 1) && (y[i] == 0 || y[i] == 1);
    return binary ? 2 : 0;
}

/* The copies follow the weights of the data, not those of the problem: what a bootstrap sample has
 * drawn twice is still one observation, and must not be tested against itself. */
static void count_copies(lss_units *units, const lss_problem *problem, bool divisible)
{
    const lss_frame *frame = &problem->data->frame;
    const double scale = fmin(1, MOST_COPIES / frame->n);
    for (size_t i = 0; i < frame->n_rows; i++)
        divisible &= frame->weights[i] == floor(frame->weights[i]);
    for (size_t i = 0; i < frame->n_rows; i++)
        if (problem->weights[i] > 0)
            units->copies[units->of_row[i]] =
                divisible ? (size_t)ceil(scale * frame->weights[i]) : 1;
    for (size_t u = 0; u < units->count; u++)
        units->n_copies += units->copies[u];
}

lss_status lss_units_of_problem(lss_units *units, const lss_problem *problem, lss_arena *arena,
                                lss_error *err)
{
    const lss_data *data = problem->data;
    const char *group = lss_options_get(problem->options, "cv-group");
    lss_status status = allocate(units, data->frame.n_rows, arena, err);
    if (status == LSS_OK && group)
        status = group_rows(units, data, group, err);
    if (status != LSS_OK)
        return status;
    if (!group && data->units) {
        units->noun = "subjects";
        units->count = data->n_units;
        for (size_t i = 0; i < data->frame.n_rows; i++)
            units->of_row[i] = data->units[i];
    }
    const size_t n_classes = group || data->units ? 0 : count_classes(problem->design, data);
    if (n_classes > 0) {
        units->n_strata = n_classes;
        for (size_t i = 0; i < data->frame.n_rows; i++)
            units->strata[i] = (size_t)data->response.columns[0][i];
    }
    count_copies(units, problem, !group);
    return LSS_OK;
}
