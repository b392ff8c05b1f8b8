/* Elementary functions over arrays, with the instruction set chosen at run time.
 * `out` may be `x`. A value's result does not depend on its place in the array, or on `count`. */
#ifndef LSS_CORE_VECTOR_H
#define LSS_CORE_VECTOR_H

#include <stdbool.h>
#include <stddef.h>

void lss_vector_exp(size_t count, const double *x, double *out);
void lss_vector_log(size_t count, const double *x, double *out);
void lss_vector_log1p(size_t count, const double *x, double *out);

/** Whether lower < x < upper for every x. */
bool lss_vector_between(size_t count, const double *x, double lower, double upper);

#endif
