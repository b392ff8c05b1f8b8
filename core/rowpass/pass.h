/* The row pass: the log-likelihood, its gradient and any cross-products, in one sweep.
 *
 * The result has the same bits on any number of threads. In a cluster, every rank must make the
 * same sweeps, and each gets the sums of all. */
#ifndef LSS_CORE_PASS_H
#define LSS_CORE_PASS_H

#include "core/rowpass/sums.h"

typedef struct lss_pass {
    lss_summer plain;
    struct lss_shortcut *shortcut; /**< The same sums by way of bundles, or NULL. */
    size_t thinning; /**< Above 1, only every so many blocks are visited, and stand for the rest. */
} lss_pass;

lss_status lss_pass_init(lss_pass *pass, const lss_design *design, const lss_data *data,
                         int threads, lss_arena *arena, lss_error *err);

/** Makes a gram that this pass can fill. */
lss_status lss_pass_make_gram(const lss_pass *pass, lss_gram *gram, lss_range parameters,
                              lss_weighting weighting, lss_arena *arena, lss_error *err);

/** Cost: O(rows x entries in a row), and the square of the entries with cross-products. */
lss_sums lss_pass_sweep(const lss_pass *pass, const lss_pass_request *request);

#endif
