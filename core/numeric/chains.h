/* How well Markov chains have mixed, by the rank-normalised diagnostics of Vehtari, Gelman,
 * Simpson, Carpenter and Buerkner. Each chain is split in two, and draws are replaced by the normal
 * scores of their ranks, so that no moment need exist. */
#ifndef LSS_CORE_CHAINS_H
#define LSS_CORE_CHAINS_H

#include "core/base/arena.h"

/** All NAN for a quantity that is constant or not finite, or for chains of under 8 draws. */
typedef struct lss_mixing {
    double rhat;     /**< The larger of those of the draws and of their distance from the median. */
    double bulk_ess; /**< The effective sample size of the normal scores. */
    double tail_ess; /**< The smaller of those of the 5% and the 95% quantile. */
} lss_mixing;

/** One thread's workspace. */
typedef struct lss_chains {
    size_t n_chains, length;
    size_t half, count; /**< Draws in half a chain, and in all halves. */
    double *scores;     /**< By twice the rank from 0, which ties make odd. */
    double *series;
    struct lss_ranked *ranked, *spare;
} lss_chains;

lss_status lss_chains_init(lss_chains *chains, size_t n_chains, size_t length, lss_arena *arena,
                           lss_error *err);

/** Draw i of chain c is values[(c * length + i) * stride]. Cost: a sort, and O(draws) for each lag
 *  up to which they are correlated. */
lss_mixing lss_chains_mixing(const lss_chains *chains, const double *values, size_t stride);

#endif
