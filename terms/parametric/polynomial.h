/* poly(x, degree): the polynomials that are orthonormal over the weighted training rows, as in R.
 *
 * With q_0 = 1 and q_-1 = 0, Stieltjes' recurrence
 *     norm_k q_(k+1) = (x - centre_k) q_k - norm_(k-1) q_(k-1)
 * gives polynomials of mean square 1, and column k is q_k / sqrt(n). With raw=true it is x^k. */
#ifndef LSS_TERMS_POLYNOMIAL_H
#define LSS_TERMS_POLYNOMIAL_H

#include "core/term/term.h"

typedef struct lss_polynomial {
    size_t degree;
    bool is_raw;
    double n;
    double *centres, *norms; /**< `degree` of each. */
} lss_polynomial;

/** Reads the call, and gives its first argument. */
lss_status lss_polynomial_declare(lss_polynomial *polynomial, const lss_expr *call,
                                  const lss_expr **x, lss_error *err);

/** Cost: a pass over the rows per degree. */
lss_status lss_polynomial_prepare(lss_polynomial *polynomial, size_t variable,
                                  const lss_term_context *context, lss_error *err);

/** Column k, from 1, at x. */
double lss_polynomial_value(const lss_polynomial *polynomial, size_t k, double x);

void lss_polynomial_save(const lss_polynomial *polynomial, lss_json_writer *out, cJSON *object);
void lss_polynomial_load(lss_polynomial *polynomial, lss_json_reader *in, const cJSON *object);

#endif
