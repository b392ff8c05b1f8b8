/* What can be predicted for a row, and the interval of each. */
#ifndef LSS_API_QUANTITY_H
#define LSS_API_QUANTITY_H

#include "api/predict/batch.h"

typedef enum lss_quantity_kind {
    LSS_QUANTITY_PARAMETER,
    LSS_QUANTITY_PREDICTOR,
    LSS_QUANTITY_TERM,
    LSS_QUANTITY_MEAN,
    LSS_QUANTITY_SD,
    LSS_QUANTITY_QUANTILE,
    LSS_QUANTITY_ABOVE,
    LSS_QUANTITY_DERIVED /**< A function of the parameters. A posterior gives its mean. */
} lss_quantity_kind;

static inline bool lss_quantity_needs_law(lss_quantity_kind kind)
{
    return kind >= LSS_QUANTITY_MEAN;
}

typedef struct lss_quantity {
    lss_quantity_kind kind;
    size_t index;                  /**< Of the parameter or the term. */
    double argument;               /**< The probability or the threshold. */
    double *value, *lower, *upper; /**< Columns of the result; the last two with intervals only. */
    /* Of a derived quantity. */
    void (*derive)(const struct lss_quantity *self, const lss_distribution *law, lss_view *view,
                   double *out);
    lss_interval range;
} lss_quantity;

/** The columns to fill. */
typedef struct lss_quantities {
    size_t count;
    lss_quantity *items;
    double level; /**< Of the intervals, or NAN. */
    lss_covariance_index covariance;
} lss_quantities;

/** Fills the columns of `quantities` (an lss_quantities) for the batch's rows. */
void lss_quantities_fill(lss_batch *batch, const void *quantities);

/** The mean, sd, quantile or exceedance probability of each row in the view. */
void lss_quantity_of_law(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                         double *out);

/** Finds the covariance of the predictors in each row, which lss_delta_intervals needs. */
void lss_delta_prepare(lss_batch *batch, const lss_covariance_index *covariance);

/** Intervals around `values` from the normal approximation to the estimates. */
void lss_delta_intervals(lss_batch *batch, const lss_quantities *quantities,
                         const lss_quantity *quantity, const double *values, double *lower,
                         double *upper);

#endif
