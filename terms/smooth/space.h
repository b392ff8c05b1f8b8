/* Spaces of spline functions, and the operations that build a term's space from its margins.
 * Everything is allocated in the arena, where a failure shows. */
#ifndef LSS_TERMS_SPACE_H
#define LSS_TERMS_SPACE_H

#include "core/term/penalty.h"
#include "terms/smooth/bspline.h"

enum { LSS_MAX_MARGINS = 3, LSS_MAX_ORDER = 4 };

/** The amplitudes Z beta, with one roughness penalty per margin. */
typedef struct lss_space {
    size_t n_basis, n_coefficients;
    lss_sparse map; /**< Z. */
    size_t n_penalties;
    lss_quadratic penalties[LSS_MAX_MARGINS];
    size_t n_unpenalised; /**< The dimension of what no penalty touches. */
    size_t pinned;        /**< Once centred: the former coefficient that is now held at 0. */
    /** Of a margin: the sum of squares of its distinct amplitudes, as a form in beta. */
    lss_sparse norm;
} lss_space;

/** All splines on the axis, penalised by D'D for the differences D of this order. On a cyclic axis
 *  the last three amplitudes repeat the first three, and the differences wrap around. */
lss_space lss_space_of_splines(const lss_axis *axis, size_t order, lss_arena *arena);

/** The constants (dimension 1) or straight lines (2) among four B-splines; its penalty is 0. */
lss_space lss_space_of_lines(size_t dimension, lss_arena *arena);

/** The tensor product, with the last margin running fastest. Each margin's penalty is summed over
 *  the amplitudes of the others. */
lss_space lss_space_product(size_t n_margins, const lss_space *margins, lss_arena *arena);

/** The functions with mean 0, given the mean of each basis function: Z becomes (I - 1 m') Z P,
 *  where P holds one coefficient at 0. So differences of coefficients remain differences of
 *  amplitudes, and a penalty only loses a row and a column. The space must not be centred yet. */
lss_space lss_space_centred(const lss_space *space, const double *means, lss_arena *arena);

/** The coefficient of the centred space that stands for coefficient j of the former one. */
static inline uint32_t lss_space_renumber(size_t pinned, size_t j)
{
    return j == pinned ? LSS_ZERO : (uint32_t)(j - (j > pinned));
}

#endif
