/* Applying a model to rows. A predictor belongs to one thread; make one per thread. */
#ifndef LSS_PREDICT_H
#define LSS_PREDICT_H

#include <lss/model.h>
#include <lss/status.h>
#include <lss/table.h>

#include <stddef.h>

typedef struct lss_predictor lss_predictor;

/** The model must outlive the predictor. */
LSS_API lss_status lss_predictor_create(const lss_model *model, lss_predictor **predictor,
                                        lss_error *err);
LSS_API void lss_predictor_free(lss_predictor *predictor);

/** Sets an option of `lss predict`, `residuals`, `score`, `simulate` or `centiles`, named without
 *  its dashes: ("quantiles", "0.05,0.95"), ("mean", "true"). The values of "exclude", "keep" and
 *  "given" add up over calls, and a NULL value restores the default. A success also forgets the
 *  rows that the predictor has seen so far, and a failure changes nothing. */
LSS_API lss_status lss_predictor_set(lss_predictor *predictor, const char *option,
                                     const char *value, lss_error *err);

/** Tells a reader to keep only the columns that the model and the options use, and the spelling of
 *  those named by "keep". An empty row before the last row of data is then read as gaps, so that
 *  results line up with the file. */
LSS_API lss_status lss_predictor_select_columns(const lss_predictor *predictor, lss_reader *reader,
                                                lss_error *err);

/* The next three give one row per input row. A long file may be passed in pieces, in order, with
 * the same result; but see lss_model_has_subjects. Where the response is not one number, the
 * columns are those of docs/responses.md. */

/** The distribution's parameters, and whatever else the options ask for. */
LSS_API lss_status lss_predictor_predict(lss_predictor *predictor, const lss_table *data,
                                         lss_table **result, lss_error *err);

/** Quantile residuals: columns z and pit. */
LSS_API lss_status lss_predictor_residuals(lss_predictor *predictor, const lss_table *data,
                                           lss_table **result, lss_error *err);

/** Responses drawn from the model: columns sim1, sim2 and so on. */
LSS_API lss_status lss_predictor_simulate(lss_predictor *predictor, const lss_table *data,
                                          lss_table **result, lss_error *err);

/** Adds `data` to the rows scored so far, and gives the scores of them all as one row. */
LSS_API lss_status lss_predictor_score(lss_predictor *predictor, const lss_table *data,
                                       lss_table **result, lss_error *err);

/** A reference table of parameters and centiles along one covariate. */
LSS_API lss_status lss_predictor_centiles(lss_predictor *predictor, lss_table **result,
                                          lss_error *err);

/** The columns that the model reads, in the order that lss_predictor_row expects. */
LSS_API size_t lss_predictor_inputs(const lss_predictor *predictor);
LSS_API const char *lss_predictor_input_name(const lss_predictor *predictor, size_t input);

/** One row's parameters, without allocating. Input j is texts[j] where `texts` and that entry are
 *  not NULL, and numbers[j] otherwise. A gap (NaN) gives parameters that are NaN. The options
 *  "link", "exclude" and "unseen" apply. */
LSS_API lss_status lss_predictor_row(lss_predictor *predictor, const double *numbers,
                                     const char *const *texts, double *parameters, lss_error *err);

#endif
