/* The rows to fit and the rows to test on, for the criteria cv:K and validation:FILE. */
#ifndef LSS_OPTIMIZERS_SPLITS_H
#define LSS_OPTIMIZERS_SPLITS_H

#include "optimizers/resampling/loss.h"
#include "optimizers/resampling/parallel.h"

/** Splits share nothing that changes, so each can have a thread. */
typedef struct lss_split {
    /** Reweighted, with weight 0 for what is held out. For a validation file it has all the rows.
     */
    lss_problem training;
    lss_data test;
    lss_scorer scorer; /**< Of the test rows. */
} lss_split;

typedef struct lss_splits {
    lss_arena arena;
    size_t count; /**< K folds, 1 for a validation file, and 0 for any other criterion. */
    lss_split *items;
    lss_table *validation;
} lss_splits;

/** The options "cv-group" and "cv-loss", ended by NULL. */
extern const char *const lss_splits_options[];

/** Free the splits whatever the result. Memory: K weights for each row, and a copy of the rows. */
lss_status lss_splits_init(lss_splits *splits, const lss_problem *problem, lss_error *err);
void lss_splits_free(lss_splits *splits);

typedef struct lss_held_out {
    double total;
    /** Of the total: from the spread between the folds, or between the units of a single split. */
    double standard_error;
} lss_held_out;

/** Pools the losses of `count` splits, in their order. */
lss_held_out lss_pool_losses(size_t count, const lss_loss *losses);

#endif
