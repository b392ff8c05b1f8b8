/* Only the columns that a fit by groups uses, and only the rows of one group. */
#include "api/fit/spec.h"
#include "api/groups/groups.h"
#include "api/groups/partition.h"

static void note_dot(void *has_dot, const char *name)
{
    *(bool *)has_dot |= !name;
}

lss_status lss_groups_select_columns(const lss_spec *spec, const char *by, lss_reader *reader,
                                     lss_error *err)
{
    lss_status status = lss_spec_select_columns(spec, reader, err);
    if (status != LSS_OK || !by || spec->n_formulas == 0)
        return status;
    /* A dot needs every column, which a reader gives only as long as none is selected. */
    lss_arena scratch = {0};
    lss_formula first;
    bool has_dot = false;
    status = lss_formula_parse(spec->formulas[0], &scratch, &first, err);
    if (status == LSS_OK)
        lss_formula_visit_names(&first, note_dot, &has_dot);
    lss_arena_free(&scratch);
    return status == LSS_OK && !has_dot ? lss_reader_select(reader, by, err) : status;
}

lss_status lss_groups_rows(const lss_groups *groups, const char *name, const lss_table *table,
                           lss_table **rows, lss_error *err)
{
    *rows = NULL;
    const lss_group_fit *group = name && groups->by ? lss_groups_find(groups, name) : NULL;
    if (!group)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the model has no group '%s'", name ? name : "");
    lss_partition partition;
    lss_status status = lss_partition_init(&partition, table, groups->by, err);
    const lss_part *part = NULL;
    for (size_t p = 0; status == LSS_OK && !part && p < partition.count; p++)
        if (lss_groups_find(groups, partition.parts[p].name) == group)
            part = &partition.parts[p];
    if (status == LSS_OK)
        status =
            part ? lss_table_take(table, part->count, part->rows, rows, err)
                 : LSS_FAIL(err, LSS_ERROR_DATA, "no row of the data has %s %s", groups->by, name);
    lss_arena_free(&partition.arena);
    return status;
}
