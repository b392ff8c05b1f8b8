/* Derivatives in the parameters of one row, by central differences of fourth order.
 *
 * Each step is found by trial, as the distance over which the function changes by about 0.004.
 * That makes the result independent of the unit of the response. The first derivatives have about
 * 10 correct digits, and the second about 7. */
#ifndef LSS_CORE_DIFFERENCES_H
#define LSS_CORE_DIFFERENCES_H

#include "core/family/law.h"

/** A log probability or log density that depends on law->theta. */
typedef struct lss_row_function {
    double (*evaluate)(lss_law *law, const void *context);
    const void *context;
} lss_row_function;

/** The law's log density at *y, which is borrowed. */
lss_row_function lss_log_density_at(const double *y);

/** Adds the value, and the derivatives in parameters first to end - 1, to entry i of those arrays
 *  of `out` that are not NULL. Cost: about 8 evaluations a parameter, and 4 a pair. */
void lss_add_differences(lss_law *law, lss_row_function function, size_t first, size_t end,
                         const lss_derivatives *out, size_t i);

#endif
