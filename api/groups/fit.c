/* Fitting a model for each group. */
#include "api/groups/batch.h"
#include "api/groups/groups.h"
#include "api/groups/partition.h"

#include <stdlib.h>
#include <string.h>

typedef struct group_fits {
    const lss_spec *spec;
    lss_partition partition;
    lss_table others; /* A view without the grouping column, which a formula's dot must not see. */
    lss_groups *groups;
    lss_error **failures; /* Per group, from malloc, since an arena serves only one thread. */
} group_fits;

static lss_status fit_group(void *user, size_t g, const lss_context *worker, lss_error *err)
{
    group_fits *fits = user;
    const lss_part *part = &fits->partition.parts[g];
    lss_model **model = &fits->groups->items[g].model;
    lss_table *rows = NULL;
    lss_status status = lss_table_take(&fits->others, part->count, part->rows, &rows, err);
    if (status == LSS_OK)
        status = lss_model_fit(worker, fits->spec, rows, model, err);
    lss_table_free(rows);
    lss_batch_adopt(*model, fits->groups->context);
    if (status == LSS_OK || lss_stops_batch(status))
        return status;
    fits->failures[g] = malloc(sizeof *err);
    if (!fits->failures[g])
        return LSS_OUT_OF_MEMORY(err);
    *fits->failures[g] = *err;
    return LSS_OK;
}

static lss_status prepare(group_fits *fits, const lss_table *table, lss_error *err)
{
    lss_partition *partition = &fits->partition;
    lss_column *columns = LSS_COPY(&partition->arena, lss_column, table->columns, table->n_columns);
    lss_error **failures = LSS_NEW(&partition->arena, lss_error *, partition->count);
    if (!columns || !failures)
        return LSS_OUT_OF_MEMORY(err);
    fits->failures = failures;
    fits->others = *table;
    fits->others.columns = columns;
    fits->others.n_columns--;
    memmove(columns + partition->column, columns + partition->column + 1,
            (fits->others.n_columns - partition->column) * sizeof *columns);
    return LSS_OK;
}

static lss_status record_outcomes(const group_fits *fits, lss_error *err)
{
    lss_groups *groups = fits->groups;
    size_t n_failed = 0;
    groups->n_dropped = fits->partition.n_gaps;
    for (size_t g = 0; g < groups->count; g++) {
        groups->items[g].name = lss_arena_text(&groups->arena, fits->partition.parts[g].name);
        if (fits->failures[g]) {
            groups->items[g].failure = lss_arena_text(&groups->arena, fits->failures[g]->message);
            n_failed++;
        }
    }
    const lss_error *first = fits->failures[0];
    if (first && n_failed == groups->count)
        return LSS_FAIL(err, first->status, "no group can be fitted. %s %s: %s", groups->by,
                        fits->partition.parts[0].name, first->message);
    return lss_groups_index(groups, err);
}

static void pass_on_warnings(const lss_groups *groups)
{
    lss_warnings warnings = {.monitor = &groups->context->monitor};
    lss_groups_warn(groups, &warnings);
    lss_arena_free(&warnings.arena);
}

static lss_status fit_each(const lss_context *context, group_fits *fits, const lss_table *table,
                           lss_error *err)
{
    const size_t count = fits->partition.count;
    const char *by = table->columns[fits->partition.column].name;
    if (count == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "there are no groups: column %s has no values", by);
    const lss_batch batch = {context, "fitting the groups", count, fit_group, fits};
    lss_status status = prepare(fits, table, err);
    if (status != LSS_OK)
        return status;
    status = lss_groups_create(context, by, count, &fits->groups, err);
    if (status == LSS_OK)
        status = lss_batch_run(&batch, err);
    if (status == LSS_OK)
        status = record_outcomes(fits, err);
    if (status == LSS_OK)
        pass_on_warnings(fits->groups);
    for (size_t g = 0; g < count; g++)
        free(fits->failures[g]);
    return status;
}

lss_status lss_groups_fit(const lss_context *context, const lss_spec *spec, const lss_table *table,
                          const char *by, lss_groups **groups, lss_error *err)
{
    group_fits fits = {.spec = spec};
    lss_status status = by ? lss_partition_init(&fits.partition, table, by, err)
                           : lss_groups_create(context, NULL, 1, &fits.groups, err);
    if (status == LSS_OK)
        status = by ? fit_each(context, &fits, table, err)
                    : lss_model_fit(context, spec, table, &fits.groups->items[0].model, err);
    lss_arena_free(&fits.partition.arena);
    *groups = fits.groups;
    return lss_groups_hand_over(status, groups);
}
