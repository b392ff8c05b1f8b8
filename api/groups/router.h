/* The inside of a router. */
#ifndef LSS_API_ROUTER_H
#define LSS_API_ROUTER_H

#include "api/groups/groups.h"
#include "api/groups/merge.h"

/** lss_predictor_predict or one of its kin. */
typedef lss_status lss_method(lss_predictor *predictor, const lss_table *data, lss_table **result,
                              lss_error *err);

struct lss_router {
    lss_arena arena;
    const lss_groups *groups;
    lss_predictor **predictors; /**< Per group; NULL where it has no model. */
    lss_warnings warnings;
    bool unseen_is_empty;
    /** The columns to copy. The router does that itself, since a row may have no predictor. */
    size_t n_kept;
    const char **kept;
    /** No rows, but every column that any group gives under `method`: pieces must agree. */
    lss_method *method;
    lss_table *heading;
    lss_table **scores; /**< Per group, so far; or NULL. */
    size_t n_unscored;  /**< Rows that had no model. */
};

/** The rows of one table, each passed to its group's predictor. */
typedef struct lss_dispatch {
    lss_arena arena;
    size_t count;
    lss_piece *pieces; /**< Per group, its results. */
    size_t n_unserved;
} lss_dispatch;

/** With `all`, a predictor is called even if it has no rows. Free whatever the result. */
lss_status lss_router_dispatch(lss_router *router, lss_method *method, const lss_table *data,
                               bool all, lss_dispatch *dispatch, lss_error *err);
void lss_dispatch_free(lss_dispatch *dispatch);

#endif
