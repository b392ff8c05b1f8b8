/* The penalties on a list of columns. With beta the coefficients of the standardised columns:
 *
 *     lasso            sum of |beta_j|
 *     group lasso      sqrt(c) ||X beta|| / sqrt(n), for the c centred dummies X of a factor
 *     fused lasso      alpha sum |beta_j| + (1 - alpha) sum |beta_j - beta_(j-1)|
 *     pairwise fused   alpha sum |beta_j| + (1 - alpha) sum |beta_j - s beta_k| / (1 - |rho|)
 *
 * where rho is 0, the correlation or the partial correlation of two columns, and s its sign. */
#ifndef LSS_TERMS_CONTRASTS_H
#define LSS_TERMS_CONTRASTS_H

#include "terms/parametric/columns.h"

typedef enum lss_pairing {
    LSS_PAIR_NONE,
    LSS_PAIR_ADJACENT,
    LSS_PAIR_ALL,
    LSS_PAIR_CORRELATED,
    LSS_PAIR_PARTIAL
} lss_pairing;

typedef struct lss_lasso {
    lss_columns columns;
    /** If columns are paired: per label, what turns its amplitude into a standardised one. */
    const double *deviations;
    /* Only while the term is made. */
    lss_pairing pairing;
    bool groups_factors;
} lss_lasso;

/** Sets the map and the penalty of a term whose columns are prepared. A constant column keeps its
 *  coefficient, but has an empty column of the map and is in no pair. */
lss_status lss_lasso_penalise(lss_term *term, const lss_term_context *context, lss_error *err);

#endif
