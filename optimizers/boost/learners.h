/* Base learners. Each fits a predictor's scaled gradient v with the columns X of one piece,
 *
 *     b = (G + lambda S)^-1 X'Wv,   G = X'WX,
 *
 * where W holds the frequency weights. X is centred if the predictor has an intercept. The part of
 * a piece that S leaves free, such as a spline's straight line, is a learner of its own, and every
 * learner has one degree of freedom unless its term gives df= or lambda=. */
#ifndef LSS_BOOST_LEARNERS_H
#define LSS_BOOST_LEARNERS_H

#include "core/optimizer/fit.h"
#include "optimizers/boost/products.h"
#include "optimizers/boost/spectrum.h"

typedef enum lss_part_of_piece { LSS_WHOLE, LSS_FREE_PART, LSS_PENALISED_PART } lss_part_of_piece;

typedef struct lss_learner {
    const lss_piece *piece;
    const lss_term *term;
    lss_part_of_piece part;
    size_t first;        /**< Among the design's coefficients. */
    const double *means; /**< Of the columns of X before centring; or NULL. */

    size_t rank;
    const double *directions; /**< T, count x rank; or its diagonal, if the piece is diagonal. */
    double *shares;           /**< e, for each direction. */
    double *coordinates;      /**< T'X'Wv, of the last gradient. */
    double *untaken;          /**< The share of each direction that the updates have left. */
    double longest;           /**< The longest multiple of b that overshoots in no direction. */
    struct lss_constrained *constrained; /**< For a fused or monotone piece; otherwise NULL. */
    double df;                           /**< That its updates have spent. */
} lss_learner;

typedef struct lss_learners {
    size_t count;
    lss_learner *items; /**< In the order of their pieces. */
} lss_learners;

/** For the track's rows and weights, and the fit's aliased coefficients and adaptive weights. Free
 *  them whatever the result. */
lss_status lss_learners_init(lss_learners *learners, const lss_pieces *pieces,
                             const lss_track *track, const lss_fit *fit, lss_arena *arena,
                             lss_error *err);
void lss_learners_free(lss_learners *learners);

/** What a learner makes of a gradient. */
typedef struct lss_offer {
    double gain;      /**< The fall in the sum of squares of v. */
    double slope;     /**< b'X'Wv. */
    double curvature; /**< b'Gb. */
} lss_offer;

/** Fits the gradient X'Wv. `beta` is the piece's, like the gradient. Cost: O(count x rank). */
lss_status lss_learner_fit(lss_learner *learner, const double *gradient, const double *beta,
                           lss_offer *offer, lss_error *err);

/** Sets beta = before + length b, for the b of the last fit. */
void lss_learner_move(const lss_learner *learner, const double *before, double length,
                      double *beta);

/** Counts the degrees of freedom after that move, which has led to `beta`. */
void lss_learner_spend(lss_learner *learner, double length, const double *beta);

/* Fused and monotone pieces are fitted by the exact solver. These are their versions of the above.
 * The pencil's penalty is lambda S. */

lss_status lss_constrained_init(lss_learner *learner, const lss_applied *applied,
                                const lss_pencil *pencil, lss_arena *arena, lss_error *err);
void lss_constrained_free(struct lss_constrained *constrained);
lss_status lss_constrained_fit(struct lss_constrained *constrained, const double *gradient,
                               const double *beta, lss_offer *offer, lss_error *err);
void lss_constrained_move(const struct lss_constrained *constrained, const double *before,
                          double length, double *beta);
/** The number of distinct values, other than 0, that the ties in `beta` leave. */
size_t lss_constrained_clusters(struct lss_constrained *constrained, const double *beta);

#endif
