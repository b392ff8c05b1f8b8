/* The log-likelihood of a block of rows and its derivatives in the predictors: all that an
 * optimizer knows of a family. Frequency weights are not applied here. */
#ifndef LSS_CORE_LIKELIHOOD_H
#define LSS_CORE_LIKELIHOOD_H

#include "core/family/distribution.h"

enum lss_want { LSS_WANT_SCORE = 1 << 0, LSS_WANT_WEIGHT = 1 << 1, LSS_WANT_CURVATURE = 1 << 2 };

/** One thread's workspace. Every array has LSS_BLOCK entries. */
typedef struct lss_likelihood {
    const lss_distribution *distribution;
    double **eta; /**< Input: the predictor of each parameter. */
    double **theta;
    double *loglik;     /**< -INFINITY for an impossible row or parameter; never NaN. */
    double **score;     /**< d loglik / d eta_k. */
    double **weight;    /**< Expected information in eta_k, or an estimate; never negative. */
    double **curvature; /**< -d2 loglik / d eta_k d eta_l, at lss_pair(k, l). */
    const struct lss_direct *direct; /**< Or NULL. */
    struct lss_likelihood_scratch *scratch;
} lss_likelihood;

lss_status lss_likelihood_init(lss_likelihood *likelihood, const lss_distribution *distribution,
                               lss_arena *arena, lss_error *err);

/** True only if the first parameter's weight is its curvature, in every row. */
static inline bool lss_likelihood_is_canonical(const lss_likelihood *likelihood,
                                               const lss_response *response)
{
    return likelihood->direct && !response->upper;
}

/** Which derivatives to compute, for parameters first to end - 1. */
typedef struct lss_demand {
    unsigned want;
    size_t first, end;
} lss_demand;

/** Fills theta, loglik and what is demanded for `count` rows, from row `first` of the response.
 *  It allocates nothing. */
void lss_likelihood_evaluate(lss_likelihood *likelihood, const lss_response *response, size_t first,
                             size_t count, lss_demand demand);

/** Pearson's statistic of the rows that were evaluated with their scores and weights. */
double lss_likelihood_pearson(const lss_likelihood *likelihood, size_t count,
                              const double *frequencies);

#endif
