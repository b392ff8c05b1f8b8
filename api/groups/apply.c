/* Predictions, residuals and draws of all groups, in the order of the rows. */
#include "api/groups/router.h"

#include "core/table/reader.h"

#include <string.h>

/* A table of the kept columns alone. */
static lss_status start_result(const lss_router *router, const lss_table *data, lss_arena *scratch,
                               lss_table **result, lss_error *err)
{
    lss_table view = *data;
    view.n_columns = router->n_kept;
    view.columns = LSS_NEW(scratch, lss_column, router->n_kept);
    size_t *rows = LSS_NEW(scratch, size_t, data->n_rows);
    if (!view.columns || !rows)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < router->n_kept; j++) {
        size_t column;
        const lss_status status = lss_table_find(data, router->kept[j], &column, err);
        if (status != LSS_OK)
            return status;
        view.columns[j] = *lss_table_verbatim(data, column);
        for (size_t k = 0; k < router->heading->n_columns; k++)
            if (strcmp(router->heading->columns[k].name, view.columns[j].name) == 0)
                return LSS_FAIL(err, LSS_ERROR_USAGE,
                                "column %s cannot be kept: the result has its own",
                                view.columns[j].name);
    }
    for (size_t i = 0; i < data->n_rows; i++)
        rows[i] = i;
    return lss_table_take(&view, data->n_rows, rows, result, err);
}

/* Learns the columns by applying every group's predictor to no rows. */
static lss_status learn_heading(lss_router *router, lss_method *method, const lss_table *data,
                                lss_error *err)
{
    lss_table *empty = NULL;
    lss_dispatch dispatch = {0};
    lss_table_free(router->heading);
    lss_status status = lss_table_create(0, &router->heading, err);
    if (status == LSS_OK)
        status = lss_table_take(data, 0, NULL, &empty, err);
    if (status == LSS_OK)
        status = lss_router_dispatch(router, method, empty, true, &dispatch, err);
    if (status == LSS_OK)
        status = lss_merge(router->heading, NULL, dispatch.count, dispatch.pieces, err);
    router->method = status == LSS_OK ? method : NULL;
    lss_dispatch_free(&dispatch);
    lss_table_free(empty);
    return status;
}

static lss_status apply(lss_router *router, lss_method *method, const lss_table *data,
                        lss_table **result, lss_error *err)
{
    if (!router->groups->by)
        return method(router->predictors[0], data, result, err);
    *result = NULL;
    lss_dispatch dispatch = {0};
    lss_status status =
        method == router->method ? LSS_OK : learn_heading(router, method, data, err);
    if (status == LSS_OK)
        status = lss_router_dispatch(router, method, data, false, &dispatch, err);
    if (status == LSS_OK)
        status = start_result(router, data, &dispatch.arena, result, err);
    if (status == LSS_OK)
        status = lss_merge(*result, router->heading, dispatch.count, dispatch.pieces, err);
    lss_dispatch_free(&dispatch);
    return lss_hand_over(status, result, err);
}

lss_status lss_router_predict(lss_router *router, const lss_table *data, lss_table **result,
                              lss_error *err)
{
    return apply(router, lss_predictor_predict, data, result, err);
}

lss_status lss_router_residuals(lss_router *router, const lss_table *data, lss_table **result,
                                lss_error *err)
{
    return apply(router, lss_predictor_residuals, data, result, err);
}

lss_status lss_router_simulate(lss_router *router, const lss_table *data, lss_table **result,
                               lss_error *err)
{
    return apply(router, lss_predictor_simulate, data, result, err);
}
