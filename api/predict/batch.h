/* A batch is a few rows with their predictors, parameters and predictive distribution. Each thread
 * has one. Where the model's draws are needed it holds a single row, under every draw. */
#ifndef LSS_API_BATCH_H
#define LSS_API_BATCH_H

#include "api/model/uncertainty.h"
#include "api/predict/average.h"
#include "core/base/limits.h"
#include "core/family/likelihood.h"

typedef struct lss_batch_plan {
    const lss_model *model;
    const bool *excluded; /**< Per term. */
    bool average;         /**< An unseen level stands for the average of the known ones. */
    bool intervals, likelihood;
} lss_batch_plan;

typedef struct lss_batch {
    lss_batch_plan plan;
    size_t capacity, n_draws;

    const lss_data *data;
    size_t first, count;   /**< Rows of the frame. */
    double **eta, **theta; /**< [parameter][row]; posterior means if there is a posterior. */
    double **draw_eta, **draw_theta; /**< [parameter][draw]. */
    size_t impossible; /**< The first row so far with a parameter out of range; or SIZE_MAX. */

    /** The law of the response: the model's own, or the mixture over the posterior draws. */
    lss_distribution law;
    lss_likelihood likelihood; /**< Of `law`, if the plan asks for it. */

    lss_block block;
    lss_averager averager;
    lss_combination *combinations; /**< Room for one per parameter. */
    double *draw_values;           /**< Room for one per draw. */
    double **moved_theta;          /**< For the delta method, like the next two. */
    double **gradient;
    double **eta_covariance; /**< [lss_pair(k, l)][row]. */
} lss_batch;

/** For up to `n_rows` rows at a time. A batch points into itself, so it is not copied. */
lss_status lss_batch_init(lss_batch *batch, const lss_batch_plan *plan, size_t n_rows,
                          lss_arena *arena, lss_error *err);

/** Moves to these rows. A parameter that is out of its range becomes NAN. Allocates nothing. */
void lss_batch_load(lss_batch *batch, const lss_data *data, size_t first, size_t count);

/** Adds one term's effect in each row to `out`, at the model's point estimate. */
void lss_batch_add_effect(lss_batch *batch, size_t term, double *out);

/** The sum of some terms of one parameter in one row. It uses that parameter's room. */
const lss_combination *lss_batch_combine(lss_batch *batch, size_t parameter, lss_range terms,
                                         size_t row);

/** A row's place in the table that the data came from. */
static inline size_t lss_batch_place(const lss_batch *batch, size_t row)
{
    return lss_data_row(batch->data, batch->first + row);
}

/** Puts one value per row into a column that has an entry per row of that table. */
void lss_batch_store(const lss_batch *batch, const double *values, double *column);

#endif
