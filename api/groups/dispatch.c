/* Sending each row to its group's predictor. */
#include "api/groups/partition.h"
#include "api/groups/router.h"

static lss_status call(lss_router *router, lss_method *method, const lss_table *data, size_t g,
                       const lss_part *part, lss_piece *piece, lss_error *err)
{
    lss_table *rows = NULL;
    lss_status status = lss_table_take(data, part->count, part->rows, &rows, err);
    if (status == LSS_OK)
        status = method(router->predictors[g], rows, &piece->table, err);
    piece->rows = part->rows;
    lss_table_free(rows);
    return lss_group_locate(router->groups, &router->groups->items[g], status, err);
}

/* Two parts belong to one group if they spell it differently, as 7 and 007. */
static void join(lss_part *part, const lss_part *more, lss_arena *arena)
{
    size_t *rows = LSS_NEW(arena, size_t, part->count + more->count);
    for (size_t i = 0; rows && i < part->count + more->count; i++)
        rows[i] = i < part->count ? part->rows[i] : more->rows[i - part->count];
    part->count += more->count;
    part->rows = rows;
}

/* Sets each group's share of the rows, and counts those that no model serves. */
static lss_status share_out(lss_router *router, const lss_table *data,
                            const lss_partition *partition, lss_part *shares,
                            lss_dispatch *dispatch, lss_error *err)
{
    const lss_groups *groups = router->groups;
    dispatch->n_unserved = partition->n_gaps;
    for (size_t p = 0; p < partition->count && !dispatch->arena.failed; p++) {
        const lss_part *part = &partition->parts[p];
        const lss_group_fit *group = lss_groups_find(groups, part->name);
        if (!group && !router->unseen_is_empty)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: there is no model for %s %s, which the fit never saw. "
                            "--unseen empty leaves such rows empty",
                            lss_table_place(data, part->rows[0]).text, groups->by, part->name);
        if (group && !group->model)
            lss_warn(&router->warnings, "%s %s could not be fitted, so its rows have no result",
                     groups->by, group->name);
        if (group && group->model)
            join(&shares[group - groups->items], part, &dispatch->arena);
        else
            dispatch->n_unserved += part->count;
    }
    return lss_arena_status(&dispatch->arena, err);
}

lss_status lss_router_dispatch(lss_router *router, lss_method *method, const lss_table *data,
                               bool all, lss_dispatch *dispatch, lss_error *err)
{
    const size_t count = router->groups->count;
    *dispatch = (lss_dispatch){0};
    lss_part *shares = LSS_NEW(&dispatch->arena, lss_part, count);
    dispatch->pieces = LSS_NEW(&dispatch->arena, lss_piece, count);
    if (!shares || !dispatch->pieces)
        return LSS_OUT_OF_MEMORY(err);
    dispatch->count = count;

    lss_partition partition;
    lss_status status = lss_partition_init(&partition, data, router->groups->by, err);
    if (status == LSS_OK)
        status = share_out(router, data, &partition, shares, dispatch, err);
    lss_arena_free(&partition.arena);
    for (size_t g = 0; g < count && status == LSS_OK; g++)
        if (router->predictors[g] && (all || shares[g].count > 0))
            status = call(router, method, data, g, &shares[g], &dispatch->pieces[g], err);
    return status;
}

void lss_dispatch_free(lss_dispatch *dispatch)
{
    for (size_t g = 0; g < dispatch->count; g++)
        lss_table_free(dispatch->pieces[g].table);
    lss_arena_free(&dispatch->arena);
}
