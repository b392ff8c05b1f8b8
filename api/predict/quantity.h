/* What can be predicted for a row. */
#ifndef LSS_API_QUANTITY_H
#define LSS_API_QUANTITY_H

#include "api/predict/view.h"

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

/** The mean, sd, quantile or exceedance probability of each row in the view. */
void lss_quantity_of_law(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                         double *out);

#endif
