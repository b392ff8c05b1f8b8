/* A batch's rows, or its one row under many draws, as a family wants them. */
#ifndef LSS_API_PREDICT_VIEW_H
#define LSS_API_PREDICT_VIEW_H

#include "api/predict/batch.h"

/** It points into itself, and its user fills in `y`. */
typedef struct lss_view {
    lss_rows rows;
    double y[LSS_BLOCK], trials[LSS_BLOCK];
    const double *theta[LSS_MAX_PARAMETERS], *columns[1];
} lss_view;

/** `count` of the batch's rows from `row` on, with the parameters `theta`. */
void lss_view_rows(lss_view *view, const lss_batch *batch, double *const *theta, size_t row,
                   size_t count);

/** The batch's one row under `count` draws from `draw` on, or under as many as there are. */
void lss_view_draws(lss_view *view, const lss_batch *batch, size_t draw, size_t count);

static inline void lss_view_set_y(lss_view *view, double y)
{
    for (size_t i = 0; i < view->rows.count; i++)
        view->y[i] = y;
}

#endif
