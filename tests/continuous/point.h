/* A family's callbacks at one row. */
#ifndef LSS_TESTS_POINT_H
#define LSS_TESTS_POINT_H

#include "families/continuous/continuous.h"

#define LENGTH(array) (sizeof(array) / sizeof *(array))

typedef struct member {
    const lss_family *family;
    double theta[4];
} member;

typedef struct point {
    double log_density, score[4], hessian[10];
    lss_tails tails;
    double mean, variance;
} point;

point point_at(member m, double y);
double quantile_at(member m, double p);
/** NAN if the family has none. */
double information_of(member m, size_t k);

#endif
