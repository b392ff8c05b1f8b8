/* A law seen on the whole line: a continuous support is stretched over it by a log or a logit, and
 * counts stay as they are. The peak and the widths are found by search, so no unit is assumed. */
#ifndef LSS_CORE_LINE_H
#define LSS_CORE_LINE_H

#include "core/family/law.h"

/** Enough to pass from 1 to the largest double. */
enum { LSS_MAX_DOUBLINGS = 1100 };

/** The place t of a value y, and the value at a place. */
double lss_line_place(const lss_law *law, double y);
double lss_line_value(const lss_law *law, double t);

/** The log density of t. Point masses at the ends of a continuous support are left out. */
double lss_line_height(lss_law *law, double t);

/** The distance from t, in a direction of +1 or -1, over which the height changes by about 1. */
double lss_line_width(lss_law *law, double t, double direction);

typedef struct lss_summit {
    double t, height;
} lss_summit;

/** A place near a peak; t is NaN if the density was 0 wherever it was tried. */
lss_summit lss_line_summit(lss_law *law);

#endif
