/* A fitted model. It never changes, so any number of threads may use it at once. */
#ifndef LSS_MODEL_H
#define LSS_MODEL_H

#include <lss/context.h>
#include <lss/status.h>
#include <lss/table.h>

#include <stdbool.h>
#include <stddef.h>

typedef struct lss_model lss_model;

typedef enum lss_summary_format { LSS_SUMMARY_TEXT = 0, LSS_SUMMARY_JSON = 1 } lss_summary_format;

LSS_API void lss_model_free(lss_model *model);

/** Writes a temporary file and renames it, so a failure leaves an earlier file whole. */
LSS_API lss_status lss_model_save(const lss_model *model, const char *path, lss_error *err);
LSS_API lss_status lss_model_load(const lss_context *context, const char *path, lss_model **model,
                                  lss_error *err);

LSS_API bool lss_model_converged(const lss_model *model);
/** Whether several rows make up a subject, as in a joint model. A table that is passed in pieces
 *  must then keep each subject's rows in one piece. */
LSS_API bool lss_model_has_subjects(const lss_model *model);
LSS_API double lss_model_loglik(const lss_model *model);
LSS_API double lss_model_df(const lss_model *model);

/** The distribution's parameters, such as "mu" and "sigma". */
LSS_API size_t lss_model_parameters(const lss_model *model);
LSS_API const char *lss_model_parameter_name(const lss_model *model, size_t parameter);

/** The terms of all parameters, in the order of the summary. Past the last, a name is NULL. */
LSS_API size_t lss_model_terms(const lss_model *model);
LSS_API const char *lss_model_term_label(const lss_model *model, size_t term);
LSS_API const char *lss_model_term_parameter(const lss_model *model, size_t term);

/** The summary, to be released with lss_text_free. */
LSS_API lss_status lss_model_summary(const lss_model *model, lss_summary_format format, char **text,
                                     lss_error *err);
LSS_API void lss_text_free(char *text);

/** Columns parameter, term, name, estimate, se, lower and upper, at a level such as 0.95. */
LSS_API lss_status lss_model_coefficients(const lss_model *model, double level, lss_table **table,
                                          lss_error *err);

/** One row per point of the search: lambda, criterion, df and the coefficients. */
LSS_API lss_status lss_model_path(const lss_model *model, lss_table **table, lss_error *err);

/** One row per posterior or bootstrap draw. */
LSS_API lss_status lss_model_samples(const lss_model *model, lss_table **table, lss_error *err);

/** One term's effect on the scale of its predictor, for a plot. The first columns are the term's
 *  variables, on a grid over the training range or at every level, and the first of them varies
 *  fastest. Then come effect, effect.lower and effect.upper, at a level such as 0.95. A numeric
 *  `by` variable is held at 1, and has no column. A term that has no such grid, as la(x1 + x2) or
 *  the intercept, gives its coefficients instead, with `name` as the first column. */
LSS_API lss_status lss_model_effect(const lss_model *model, size_t term, double level,
                                    lss_table **table, lss_error *err);

/** The outlines of a term's map, one row per corner: columns region, ring, x and y. A region's
 *  rings are filled by the even-odd rule. There are no rows for a term without polygons. */
LSS_API lss_status lss_model_outlines(const lss_model *model, size_t term, lss_table **table,
                                      lss_error *err);

#endif
