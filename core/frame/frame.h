/* Variables are the expressions that terms read, such as log(lake) or factor(year). They belong
 * to the model. A frame holds their values on some rows. */
#ifndef LSS_CORE_FRAME_H
#define LSS_CORE_FRAME_H

#include "core/formula/formula.h"
#include "core/table/table.h"

/** In a frame for prediction: a level that the model has not seen. */
#define LSS_UNSEEN (UINT32_MAX - 1)

typedef struct lss_variable {
    const char *label; /**< For coefficient names: `year` for factor(year), else the expression. */
    const lss_expr *expr; /**< Without factor() around it. */
    bool is_factor;
    bool unseen_is_zero; /**< Only random effects read it, so a new level is no error. */
    /* The rest is known once the training rows are. */
    size_t n_levels;
    const char **levels;       /**< In order; the first is the reference. */
    const double *counts;      /**< The weight of each level in the training rows. */
    double min, max;           /**< Of a number, like the next two. */
    double mean, deviation;    /**< Weighted, with divisor n. */
    struct lss_recipe *recipe; /**< How it comes from columns: see core/frame/variable.h. */
} lss_variable;

typedef struct lss_variables {
    size_t count;
    lss_variable *items;
} lss_variables;

typedef struct lss_values {
    const double *numbers;  /**< NULL for a factor. */
    const uint32_t *levels; /**< NULL for a number. */
} lss_values;

/** Complete rows only: no value is a gap. In a cluster it holds one rank's rows, which may be none,
 *  so no decision may rest on `n_rows`. */
typedef struct lss_frame {
    size_t n_rows;
    const lss_values *values;    /**< One per variable. */
    const double *weights;       /**< Frequency weights; never NULL. */
    double n;                    /**< Their sum, over all ranks. */
    struct lss_cluster *cluster; /**< The ranks that have the other rows; or NULL. */
} lss_frame;

/** The number of rows on all ranks. */
size_t lss_frame_all_rows(const lss_frame *frame);

/** Makes `count` weighted sums over the rows in `sums`, which starts as zeros. `add` does so for
 * one block of at most LSS_BLOCK rows. Whatever a term learns from the rows it learns through this
 * function and from its variables, so that rows on several machines can agree. */
void lss_frame_sum(const lss_frame *frame,
                   void (*add)(void *user, size_t first, size_t n_rows, double *sums), void *user,
                   size_t count, double *sums);

/** The number of distinct values of a numeric variable, counted no further than `limit`.
 *  More than any basis has functions count as `limit`. */
size_t lss_frame_distinct(const lss_frame *frame, size_t variable, size_t limit);

#endif
