/* Specifying and fitting a model. */
#ifndef LSS_FIT_H
#define LSS_FIT_H

#include <lss/context.h>
#include <lss/model.h>
#include <lss/status.h>
#include <lss/table.h>

typedef struct lss_spec lss_spec;

LSS_API lss_status lss_spec_create(lss_spec **spec, lss_error *err);
LSS_API void lss_spec_free(lss_spec *spec);

/** Adds "y ~ terms" first, then formulas such as "sigma ~ terms". Reports syntax errors. */
LSS_API lss_status lss_spec_add_formula(lss_spec *spec, const char *formula, lss_error *err);

/** Sets an option of `lss fit`, named without its dashes: ("family", "GA"), ("refit", "true"). */
LSS_API lss_status lss_spec_set(lss_spec *spec, const char *option, const char *value,
                                lss_error *err);

/** Tells a reader to keep only the columns that this specification uses. */
LSS_API lss_status lss_spec_select_columns(const lss_spec *spec, lss_reader *reader,
                                           lss_error *err);

/** Fits a model, which needs neither `spec` nor `table` afterwards. A fit that did not converge
 *  is still a model: ask lss_model_converged. */
LSS_API lss_status lss_model_fit(const lss_context *context, const lss_spec *spec,
                                 const lss_table *table, lss_model **model, lss_error *err);

#endif
