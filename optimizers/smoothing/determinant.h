/* log |sum of lambda_q S_q| over a term's range space, up to a constant, for REML.
 *
 * The penalties of a term (the margins of a tensor, the levels of a factor) can be diagonalised
 * together. So it is the sum over i of log(sum of lambda_q e_qi), which stays accurate however far
 * apart the lambdas are. */
#ifndef LSS_OPTIMIZERS_DETERMINANT_H
#define LSS_OPTIMIZERS_DETERMINANT_H

#include "core/term/term.h"

typedef struct lss_determinant {
    size_t rank, n_quadratics;
    double *shares; /**< e, with q running fastest; NULL for a single penalty. */
} lss_determinant;

lss_status lss_determinant_init(lss_determinant *determinant, const lss_term *term,
                                lss_arena *arena, lss_error *err);

/** With `lambda` in place of lambdas[q]. */
double lss_determinant_log(const lss_determinant *determinant, const double *lambdas, size_t q,
                           double lambda);

#endif
