/* The priors that a design's penalties stand for. With u the unit of a term's coefficients:
 *
 *     quadratic     beta ~ N(0, (sum of lambda S)^-),   1 / lambda   ~ IG(shape, scale u^2)
 *     lasso-type    beta ~ exp(-lambda J(beta)),        1 / lambda^2 ~ IG(shape, scale u^2)
 *     neither       beta ~ N(centre, 1 / precision), which may be flat
 *
 * Order constraints truncate these. The unit follows the response's, so no posterior depends on
 * how that is measured. */
#ifndef LSS_OPTIMIZERS_PRIOR_H
#define LSS_OPTIMIZERS_PRIOR_H

#include "core/optimizer/fit.h"
#include "optimizers/mcmc/state.h"
#include "optimizers/smoothing/determinant.h"
#include "optimizers/tuning/knobs.h"

#define LSS_PRIOR_OPTIONS "prior-shape", "prior-scale", "prior-sd", "prior-unit"

typedef struct lss_term_prior {
    double unit;
    lss_determinant determinant; /**< Of its quadratic penalties, if it has any. */
    bool overlapping;            /**< They share directions, as the margins of a tensor do. */
    /** Its contrasts and groups: the matrix of each one's t^2, and the first's place among all. */
    size_t n_items, first_item;
    lss_sparse *forms;
    size_t rank; /**< The directions that they penalise. */
} lss_term_prior;

/** A lambda that is sampled. */
typedef struct lss_hyperparameter {
    const char *name;
    /** Its place among all lambdas: the design's quadratic penalties, and then the knobs. */
    size_t place;
    size_t term; /**< The first that has it. */
} lss_hyperparameter;

typedef struct lss_prior {
    const lss_design *design;
    const lss_fit *mode; /**< It has the fixed lambdas, alpha and the adaptive weights. */
    double n, shape, scale;
    double *centre, *precision; /**< Per coefficient; the precision is 0 under a penalty. */
    lss_term_prior *terms;
    size_t n_items;
    lss_knobs knobs;
    size_t n_sampled;
    lss_hyperparameter *sampled;
} lss_prior;

/** Refuses, by name, a family or a penalty that has no posterior. */
lss_status lss_prior_check(const lss_design *design, lss_error *err);

/** `information` is that of lss_state_information at the mode. */
lss_status lss_prior_init(lss_prior *prior, const lss_bases *bases, const lss_fit *mode,
                          const double *information, lss_arena *arena, lss_error *err);

#endif
