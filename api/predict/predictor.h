/* The inside of a predictor, and the sweep over a table that all its results share. */
#ifndef LSS_API_PREDICTOR_H
#define LSS_API_PREDICTOR_H

#include "api/predict/quantities.h"
#include "api/predict/settings.h"
#include "core/design/inputs.h"
#include "core/numeric/random.h"

#include <lss/predict.h>

enum { LSS_MOST_SCORES = 3 };

/** Weighted sums over the rows scored so far. */
typedef struct lss_score_sums {
    double n, n_dropped, values[LSS_MOST_SCORES];
} lss_score_sums;

struct lss_predictor {
    const lss_model *model;
    lss_arena arena;
    lss_settings settings;
    lss_inputs inputs;
    lss_batch row; /**< For lss_predictor_row, like the next. */
    lss_data row_data;

    /** What the earlier pieces of a table have left. */
    struct lss_progress {
        uint64_t residual_rows, simulated_rows;
        lss_score_sums scores;
        bool warned_of_extrapolation, warned_of_range, warned_of_moments, warned_of_times;
    } so_far;
};

/** Each use of a seed has its own streams, so that residuals of simulated data are independent of
 *  the simulation. */
typedef enum lss_purpose { LSS_FOR_RESIDUALS = 1, LSS_FOR_SIMULATION, LSS_FOR_DRAWS } lss_purpose;

static inline lss_random lss_row_stream(uint64_t seed, lss_purpose purpose, uint64_t row)
{
    return lss_random_stream(seed, (uint64_t)purpose << 60 | row);
}

lss_batch_plan lss_predictor_plan(const lss_predictor *predictor);
lss_data_request lss_predictor_request(const lss_predictor *predictor);

/** Refuses `what` if the family is a loss, and so has no distribution. */
lss_status lss_require_distribution(const lss_model *model, const char *what, lss_error *err);

/** Writes a batch's results. It runs on several threads at once, and cannot fail. */
typedef void lss_batch_task(lss_batch *batch, const void *user);

/** Runs `task` on all rows of `data`, on the context's threads. Sets `impossible` as a batch does.
 */
lss_status lss_run_batches(const lss_batch_plan *plan, const lss_data *data, lss_batch_task *task,
                           const void *user, size_t *impossible, lss_error *err);

/** One use of a predictor on one table. */
typedef struct lss_sweep {
    lss_predictor *predictor;
    lss_batch_plan plan;
    lss_data data;
    lss_table *result; /**< With a row for each of the table's. */
    size_t n_kept;     /**< Its first columns, which are copies. */
    lss_arena scratch;
} lss_sweep;

typedef enum lss_need { LSS_NEED_COVARIATES, LSS_NEED_TRIALS, LSS_NEED_RESPONSE } lss_need;

/** Reads the table, and starts the result with copies of the columns `keep`. */
lss_status lss_sweep_begin(lss_sweep *sweep, lss_predictor *predictor, const lss_table *table,
                           lss_need need, lss_words keep, lss_error *err);

/** Runs the task, unless an allocation has failed, and warns of what the rows give cause for. */
lss_status lss_sweep_run(lss_sweep *sweep, lss_batch_task *task, const void *user, lss_error *err);

/** Frees the sweep, whatever `status` is, and hands over its result. */
lss_status lss_sweep_end(lss_sweep *sweep, lss_status status, lss_table **result, lss_error *err);

/** lss_predictor_predict, with a column P<c> for each of the `centiles` too. The result starts
 *  with the columns `keep`. */
lss_status lss_predict_table(lss_predictor *predictor, const lss_table *data, lss_words keep,
                             lss_numbers centiles, lss_table **result, lss_error *err);

#endif
