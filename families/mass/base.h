/* Calling the family that another one wraps. */
#ifndef LSS_FAMILIES_MASS_BASE_H
#define LSS_FAMILIES_MASS_BASE_H

#include "families/mass/mass.h"

/** The same rows as the base sees them, with another response. */
static inline lss_rows lss_base_rows(const lss_family *base, const lss_rows *rows, const double *y)
{
    return (lss_rows){.count = rows->count,
                      .y = y,
                      .theta = rows->theta,
                      .trials = rows->trials,
                      .n_parameters = base->n_parameters,
                      .n_columns = 1,
                      .state = base->state};
}

/** The rows with a response of 0 throughout. */
static inline lss_rows lss_base_rows_at_zero(const lss_family *base, const lss_rows *rows)
{
    static const double zeros[LSS_BLOCK];
    return lss_base_rows(base, rows, zeros);
}

enum { LSS_MAX_BASE_PAIRS = LSS_MAX_BASE_PARAMETERS * (LSS_MAX_BASE_PARAMETERS + 1) / 2 };

/** The log probability of a zero count under the base, with its derivatives. */
typedef struct lss_at_zero {
    double log_density[LSS_BLOCK];
    double score[LSS_MAX_BASE_PARAMETERS][LSS_BLOCK];
    double hessian[LSS_MAX_BASE_PAIRS][LSS_BLOCK];
} lss_at_zero;

void lss_at_zero_evaluate(lss_at_zero *zero, const lss_family *base, const lss_rows *rows,
                          bool with_hessian);

#endif
