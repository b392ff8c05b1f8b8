/* What a term asks to have penalised. Indices count the term's own coefficients. */
#ifndef LSS_CORE_PENALTY_H
#define LSS_CORE_PENALTY_H

#include "core/numeric/sparse.h"

/** lambda beta'S beta / 2. */
typedef struct lss_quadratic {
    lss_sparse matrix; /**< S. */
    size_t rank;
    double lambda; /**< Fixed by the user, or NAN. */
} lss_quadratic;

/** In place of a coefficient: the constant 0, such as a reference level. */
#define LSS_ZERO UINT32_MAX

/** The part of lambda that falls on a contrast or a group. */
typedef enum lss_share { LSS_SHARE_ALL, LSS_SHARE_ALPHA, LSS_SHARE_REST } lss_share;

/** t = beta[first] - beta[second], or their sum if `opposed`. Only `second` may be LSS_ZERO. */
typedef struct lss_contrast {
    uint32_t first, second;
    double weight;
    bool opposed;
    lss_share share;
} lss_contrast;

/** t = sqrt(b'Qb), for b the `count` coefficients from `first`. They are in no other group, and in
 *  no contrast. */
typedef struct lss_group {
    size_t first, count;
    const double *metric; /**< Q: count x count, positive definite. */
    double weight;
    lss_share share;
} lss_group;

/** beta[upper] >= beta[lower]. Either may be LSS_ZERO. */
typedef struct lss_order {
    uint32_t upper, lower;
} lss_order;

/** The outer function p. */
typedef enum lss_outer {
    LSS_OUTER_LASSO,
    LSS_OUTER_RIDGE,
    LSS_OUTER_ENET,
    LSS_OUTER_SCAD,
    LSS_OUTER_MCP,
    LSS_OUTER_BRIDGE,
    LSS_OUTER_L0
} lss_outer;

/** The pilot estimate whose |t| divides the weights. */
typedef enum lss_adaptive {
    LSS_ADAPTIVE_NONE,
    LSS_ADAPTIVE_ML,
    LSS_ADAPTIVE_CR,
    LSS_ADAPTIVE_PCR
} lss_adaptive;

/** The family of Oelker and Tutz: the sum of p(|t|) over contrasts and groups, each with lambda
 *  times its weight and share as its own lambda. Order constraints ride along, because they too
 *  tie coefficients together. Zeroed, it penalises nothing. */
typedef struct lss_penalty {
    size_t n_contrasts, n_groups, n_orders;
    const lss_contrast *contrasts;
    const lss_group *groups;
    const lss_order *orders;
    lss_outer outer;
    double shape; /**< a of SCAD and MCP, the bridge's power, or gamma of L0. */
    lss_adaptive adaptive;
    size_t n_alphas; /**< Candidates for alpha; 0 if nothing depends on it. */
    const double *alphas;
    double lambda; /**< Fixed by the user, or NAN. */
} lss_penalty;

static inline bool lss_penalty_has_lambda(const lss_penalty *penalty)
{
    return penalty->n_contrasts + penalty->n_groups > 0;
}

#endif
