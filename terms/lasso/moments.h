/* Moments of a term's columns over the training rows: weighted, with divisor n. Column j is that
 * of label j. */
#ifndef LSS_TERMS_MOMENTS_H
#define LSS_TERMS_MOMENTS_H

#include "terms/parametric/columns.h"

typedef struct lss_moments {
    double *means;
    double *deviations; /**< Exactly 0 for a constant column. */
} lss_moments;

/** Cost: one pass over the rows for each product that is not a plain number or factor. */
lss_status lss_column_moments(const lss_columns *columns, const lss_term *term,
                              const lss_term_context *context, lss_moments *moments,
                              lss_error *err);

/** The correlations of the p columns, in the lower triangle of a p x p matrix in `scratch`. Partial
 *  correlations are those of the shrinkage estimate of Schaefer and Strimmer, which exists for any
 *  p. A constant column is uncorrelated. Cost: O(n p^2 + p^3). */
lss_status lss_column_correlations(const lss_columns *columns, const lss_term *term,
                                   const lss_frame *frame, const lss_moments *moments, bool partial,
                                   lss_arena *scratch, double **correlations, lss_error *err);

#endif
