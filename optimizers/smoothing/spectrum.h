/* The exact effect of one lambda on the working model, for a dense term.
 *
 * With S = RR', adding d S to the system changes its inverse V by a matrix of S's rank:
 *
 *     V(d) = V - Q diag(d / (1 + d e)) Q',   where R'VR = U diag(e) U' and Q = VRU.
 *
 * So after one eigendecomposition, every lambda costs O(rank^2). */
#ifndef LSS_OPTIMIZERS_SPECTRUM_H
#define LSS_OPTIMIZERS_SPECTRUM_H

#include "core/system/profile.h"

/** How the working model changes with a lambda. */
typedef struct lss_change {
    double deviance;  /**< -2 loglik. */
    double df;        /**< Of the whole parameter. */
    double objective; /**< -2 loglik plus twice the penalties, at its minimum. */
    double log_determinant;
} lss_change;

/** R, with a row for each of the term's coefficients. */
typedef struct lss_root {
    size_t rank;
    double *columns;
} lss_root;

lss_status lss_root_init(lss_root *root, const lss_term *term, size_t quadratic, lss_arena *arena,
                         lss_error *err);

typedef struct lss_spectrum {
    lss_arena arena;
    size_t rank;
    double *values;      /**< e. */
    double *coordinates; /**< U'R'beta. */
    double *slopes;      /**< Q' times the gradient. */
    double *curvature;   /**< Q'HQ. */
    double *step;
} lss_spectrum;

/** For a term's profile, Cholesky's factor of its matrix with all penalties, and a root with a row
 *  for each of its coefficients. Free the spectrum's arena whatever the result. */
lss_status lss_spectrum_init(lss_spectrum *spectrum, const lss_profile *profile,
                             const double *factor, const lss_root *root, lss_error *err);

lss_change lss_spectrum_change(const lss_spectrum *spectrum, double d);

#endif
