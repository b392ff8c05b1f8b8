/* The columns of a prediction: each quantity, and the ends of its interval. */
#ifndef LSS_API_PREDICT_QUANTITIES_H
#define LSS_API_PREDICT_QUANTITIES_H

#include "api/predict/quantity.h"

typedef struct lss_quantities {
    size_t count;
    lss_quantity *items;
    double level; /**< Of the intervals, or NAN. */
    lss_covariance_index covariance;
} lss_quantities;

/** Prepares for intervals at `level`, or for none if it is NAN. */
lss_status lss_quantities_init(lss_quantities *quantities, const lss_model *model, double level,
                               lss_arena *arena, lss_error *err);

/** Adds a quantity, with the columns NAME and perhaps NAME.lower and NAME.upper. A failure, or a
 *  NULL name after one, shows in the table's arena or in `arena`. */
void lss_quantities_add(lss_quantities *quantities, lss_quantity quantity, const char *name,
                        lss_table *table, lss_arena *arena);

/** Fills the columns of `quantities` (an lss_quantities) for the batch's rows. */
void lss_quantities_fill(lss_batch *batch, const void *quantities);

#endif
