/* The row pass: the log-likelihood, its gradient and any cross-products, in one sweep.
 *
 * The rows are cut into chunks whose bounds depend on the problem alone, and the chunks' sums are
 * added in order. So the result has the same bits on any number of threads. In a cluster, every
 * rank must make the same sweeps, and each gets the sums of all. */
#ifndef LSS_CORE_PASS_H
#define LSS_CORE_PASS_H

#include "core/rowpass/gram.h"

typedef struct lss_pass {
    const lss_design *design;
    const lss_data *data;
    size_t thinning; /**< Above 1, only every so many blocks are visited, and stand for the rest. */
    int threads;     /**< Give this number to lss_gram_init. */
    size_t offset;   /**< The rows on lower ranks. */
    struct lss_pass_worker *workers;
    size_t n_trays;
    struct lss_pass_tray *trays;
} lss_pass;

lss_status lss_pass_init(lss_pass *pass, const lss_design *design, const lss_data *data,
                         int threads, lss_arena *arena, lss_error *err);

typedef struct lss_pass_request {
    const double *amplitudes; /**< NULL for cross-products without weighting alone. */
    const double *weights;    /**< One per row. A row of weight 0 has no influence at all. */
    lss_range scored;         /**< The parameters whose gradient is wanted; may be empty. */
    double *score;            /**< Receives B'(w score), per amplitude; 0 for other parameters. */
    size_t n_grams;           /**< Of parameters among the scored, unless without weighting. */
    lss_gram *const *grams;
    bool pearson; /**< Needs the first parameter among the scored. */
} lss_pass_request;

typedef struct lss_sums {
    double loglik;    /**< -INFINITY if a row is impossible or a derivative is not finite. */
    double magnitude; /**< The sum of |loglik| over the rows, which sets its rounding error. */
    double pearson;   /**< The sum of score^2 / weight in the first parameter. */
    double peak;      /**< The largest log density of a row. */
} lss_sums;

/** Cost: O(rows x entries in a row), and the square of the entries with cross-products. */
lss_sums lss_pass_sweep(const lss_pass *pass, const lss_pass_request *request);

#endif
