/* What a predictor does for each kind of response. */
#ifndef LSS_API_KIND_H
#define LSS_API_KIND_H

#include "api/predict/predictor.h"

/** As lss_predictor_predict and its kin, for a table that is not NULL. */
typedef lss_status lss_method(lss_predictor *predictor, const lss_table *data, lss_table **result,
                              lss_error *err);

typedef struct lss_response_kind {
    lss_method *predict, *residuals, *score, *simulate;
    const char *const *refused; /**< Options of `predict` that mean nothing here; ended by NULL. */
    const char *instead;        /**< Completes the refusal. */
} lss_response_kind;

extern const lss_response_kind lss_kind_categories, lss_kind_vectors, lss_kind_survival;

lss_method lss_numbers_predict, lss_numbers_residuals, lss_numbers_score, lss_numbers_simulate;
lss_method lss_survival_residuals, lss_survival_score;

/** Adds further quantities to a prediction. */
typedef void lss_more_columns(lss_sweep *sweep, lss_quantities *quantities);

/** Predicts the parameters, then `more` unless it is NULL, then the terms if they are asked for. */
lss_status lss_predict_parameters(lss_predictor *predictor, const lss_table *data,
                                  lss_more_columns *more, lss_table **result, lss_error *err);

/** Per row of the frame. `values[j]` belongs to the j-th name of the scores. */
typedef struct lss_row_scores {
    double level;
    double *values[LSS_MOST_SCORES];
} lss_row_scores;

/** Scores the rows by `task`, whose user is an lss_row_scores. `names` ends with NULL. */
lss_status lss_score_rows(lss_predictor *predictor, const lss_table *data, const char *const *names,
                          lss_batch_task *task, lss_table **result, lss_error *err);

/** The means of the scores so far, as one row. */
lss_status lss_score_table(const lss_predictor *predictor, const char *const *names,
                           lss_table **result, lss_error *err);

#endif
