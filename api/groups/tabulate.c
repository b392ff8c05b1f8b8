/* One long table from a table for each group. */
#include "api/groups/groups.h"
#include "api/groups/merge.h"

#include <string.h>

/* The grouping column's own name, unless the tables use it already, as they do "name". */
static const char *heading(const lss_groups *groups, const lss_piece *pieces)
{
    for (size_t g = 0; g < groups->count; g++)
        for (size_t j = 0; pieces[g].table && j < pieces[g].table->n_columns; j++)
            if (strcmp(pieces[g].table->columns[j].name, groups->by) == 0)
                return "group";
    return groups->by;
}

static lss_status stack(const lss_groups *groups, lss_piece *pieces, lss_arena *scratch,
                        lss_table **table, lss_error *err)
{
    size_t n_rows = 0;
    for (size_t g = 0; g < groups->count; g++)
        n_rows += pieces[g].table ? pieces[g].table->n_rows : 0;
    size_t *rows = LSS_NEW(scratch, size_t, n_rows);
    const char **names = LSS_NEW(scratch, const char *, n_rows);
    if (!rows || !names)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t g = 0, row = 0; g < groups->count; g++) {
        pieces[g].rows = rows + row;
        for (size_t i = 0; pieces[g].table && i < pieces[g].table->n_rows; i++, row++) {
            rows[row] = row;
            names[row] = groups->items[g].name;
        }
    }
    lss_status status = lss_table_create(n_rows, table, err);
    if (status == LSS_OK)
        status = lss_table_add_text(*table, heading(groups, pieces), names, err);
    return status == LSS_OK ? lss_merge(*table, NULL, groups->count, pieces, err) : status;
}

lss_status lss_groups_tabulate(const lss_groups *groups, lss_tabulate_callback *tabulate,
                               void *user, lss_table **table, lss_error *err)
{
    *table = NULL;
    if (!groups->by)
        return tabulate(user, groups->items[0].model, table, err);
    lss_arena scratch = {0};
    lss_piece *pieces = LSS_NEW(&scratch, lss_piece, groups->count);
    if (!pieces)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = LSS_OK;
    for (size_t g = 0; g < groups->count && status == LSS_OK; g++) {
        const lss_group_fit *group = &groups->items[g];
        if (group->model)
            status = lss_group_locate(groups, group,
                                      tabulate(user, group->model, &pieces[g].table, err), err);
    }
    if (status == LSS_OK)
        status = stack(groups, pieces, &scratch, table, err);
    for (size_t g = 0; g < groups->count; g++)
        lss_table_free(pieces[g].table);
    lss_arena_free(&scratch);
    return lss_hand_over(status, table, err);
}
