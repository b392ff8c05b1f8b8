/* The scores of all groups' rows together. */
#include "api/groups/router.h"

#include <math.h>
#include <string.h>

static double field(const lss_table *scores, const char *name)
{
    size_t column;
    return scores && lss_table_find(scores, name, &column, NULL) == LSS_OK
               ? *lss_table_numbers(scores, column)
               : NAN;
}

static double total(const lss_router *router, const char *name)
{
    double sum = 0;
    for (size_t g = 0; g < router->groups->count; g++)
        sum += router->scores[g] ? field(router->scores[g], name) : 0;
    return sum;
}

/* Weighted by n. A running mean, so that a value that all groups share comes out unchanged. */
static double mean(const lss_router *router, const char *name)
{
    double n = 0, average = NAN;
    for (size_t g = 0; g < router->groups->count; g++) {
        const double weight = field(router->scores[g], "n"), value = field(router->scores[g], name);
        if (!(weight > 0))
            continue;
        if (n == 0 || !isfinite(average))
            average = n == 0 ? value : average + value;
        else
            average += weight / (n + weight) * (value - average);
        n += weight;
    }
    return average;
}

static lss_status pool(const lss_router *router, const lss_table *pattern, lss_table **result,
                       lss_error *err)
{
    const lss_status status = lss_table_create(1, result, err);
    for (size_t j = 0; j < pattern->n_columns && status == LSS_OK; j++) {
        const char *name = pattern->columns[j].name;
        double *pooled = lss_table_new_numbers(*result, name);
        if (pooled && strcmp(name, "n_dropped") == 0)
            *pooled = total(router, name) + (double)router->n_unscored;
        else if (pooled)
            *pooled = strcmp(name, "n") == 0 ? total(router, name) : mean(router, name);
    }
    return lss_hand_over(status, result, err);
}

static const lss_table *any_scores(const lss_router *router)
{
    for (size_t g = 0; g < router->groups->count; g++)
        if (router->scores[g])
            return router->scores[g];
    return NULL;
}

lss_status lss_router_score(lss_router *router, const lss_table *data, lss_table **result,
                            lss_error *err)
{
    if (!router->groups->by)
        return lss_predictor_score(router->predictors[0], data, result, err);
    *result = NULL;
    lss_dispatch dispatch;
    lss_status status =
        lss_router_dispatch(router, lss_predictor_score, data, !any_scores(router), &dispatch, err);
    for (size_t g = 0; g < dispatch.count && status == LSS_OK; g++) {
        if (dispatch.pieces[g].table) {
            lss_table_free(router->scores[g]);
            router->scores[g] = dispatch.pieces[g].table;
            dispatch.pieces[g].table = NULL;
        }
    }
    if (status == LSS_OK) {
        router->n_unscored += dispatch.n_unserved;
        status = pool(router, any_scores(router), result, err);
    }
    lss_dispatch_free(&dispatch);
    return status;
}
