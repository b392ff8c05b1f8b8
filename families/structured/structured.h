/* Families whose response is not one number: categories, vectors and histories of events. */
#ifndef LSS_FAMILIES_STRUCTURED_H
#define LSS_FAMILIES_STRUCTURED_H

#include "core/base/error.h"

#include <lss/family.h>

#include <stdbool.h>

extern const lss_family lss_family_multinomial, lss_family_ordinal, lss_family_mvn, lss_family_cox,
    lss_family_jm;

/** Adds a parameter like `kind` under another name. */
void lss_shape_add(lss_shape *shape, lss_parameter kind, const char *format, ...) LSS_PRINTF(3, 4);

/** The weight of the rows whose category is from `first` to `last`. */
double lss_weight_of_categories(const lss_rows *rows, const double *weights, size_t first,
                                size_t last);

/** Of the rows where `mask` is not 0, if there is one. A constant has the deviation 1. */
void lss_sample_moments(size_t count, const double *y, const double *weights, const double *mask,
                        double *mean, double *deviation);

#endif
