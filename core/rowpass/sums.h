/* The row pass's sums over the rows that this process holds.
 *
 * The rows are cut into chunks whose bounds depend on the problem alone, and the chunks' sums are
 * added in order. So the result has the same bits on any number of threads. */
#ifndef LSS_CORE_SUMS_H
#define LSS_CORE_SUMS_H

#include "core/rowpass/gram.h"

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

typedef struct lss_summer {
    const lss_design *design;
    const lss_data *data;
    int threads;   /**< As many of those offered as the rows can occupy. */
    size_t offset; /**< The rows on lower ranks. */
    struct lss_summer_worker *workers;
    size_t n_trays;
    struct lss_summer_tray *trays;
} lss_summer;

lss_status lss_summer_init(lss_summer *summer, const lss_design *design, const lss_data *data,
                           int threads, size_t offset, lss_arena *arena, lss_error *err);

/** Adds to the request's score and grams. `thinning` is as in lss_pass. */
lss_sums lss_summer_add(const lss_summer *summer, const lss_pass_request *request, size_t thinning);

#endif
