#include "api/predict/quantity.h"

#include <math.h>

void lss_quantity_of_law(const lss_quantity *quantity, const lss_distribution *law, lss_view *view,
                         double *out)
{
    const lss_rows *rows = &view->rows;
    double other[LSS_BLOCK];
    if (quantity->kind == LSS_QUANTITY_DERIVED) {
        quantity->derive(quantity, law, view, out);
    } else if (quantity->kind == LSS_QUANTITY_MEAN) {
        lss_distribution_moments(law, rows, out, other);
    } else if (quantity->kind == LSS_QUANTITY_SD) {
        lss_distribution_moments(law, rows, other, out);
        for (size_t i = 0; i < rows->count; i++)
            out[i] = sqrt(out[i]);
    } else if (quantity->kind == LSS_QUANTITY_QUANTILE) {
        for (size_t i = 0; i < rows->count; i++)
            other[i] = quantity->argument;
        lss_distribution_quantile(law, rows, other, out);
    } else {
        lss_view_set_y(view, quantity->argument);
        lss_distribution_log_cdf(law, rows, other, out);
        for (size_t i = 0; i < rows->count; i++)
            out[i] = exp(out[i]);
    }
}
