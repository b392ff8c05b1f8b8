/* The summary is built once, as JSON. The text is a view of that document. */
#ifndef LSS_API_SUMMARY_H
#define LSS_API_SUMMARY_H

#include "api/model/coefficients.h"
#include "api/model/fields.h"
#include "api/model/model.h"

/** Adds the summary's fields to `object`. */
lss_status lss_summary_build(const lss_model *model, cJSON *object, lss_error *err);

/** Adds the whole text. */
void lss_summary_print(lss_page *page, const cJSON *summary);

/** Adds one parameter's coefficients and terms. */
void lss_summary_print_terms(lss_page *page, const cJSON *summary, const char *parameter);

enum { LSS_SUMMARY_ROWS = 50 /**< Of one term, or of one table of details. */ };

/** Adds a section to the summary's details. A cut point is the logit of P(Y <= category) where all
 *  terms but the intercepts are 0. */
void lss_summary_add_categories(const lss_design *design, const lss_coefficients *list,
                                lss_json_writer *out, cJSON *details);

#endif
