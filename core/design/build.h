/* The steps of lss_design_build, which the files of this folder share. */
#ifndef LSS_CORE_BUILD_H
#define LSS_CORE_BUILD_H

#include "core/design/design.h"

/** The outcomes that the family needs, if any, from all rows that have a response. */
lss_status lss_design_survey(const lss_design_request *request, lss_arena *arena,
                             lss_outcomes *outcomes, lss_error *err);

/** Parses the formulas, and declares the terms, their variables and the response. */
lss_status lss_design_declare(const lss_design_request *request, lss_design *design,
                              lss_error *err);

/** Reads the training rows, from which the variables and the response learn. */
lss_status lss_design_learn(lss_design *design, const lss_table *table, lss_data *data,
                            lss_error *err);

/** The weights with which variables and terms learn from the rows: a unit's weight is shared among
 *  its rows, so that it counts once in counts, means and scales. NULL on failure. */
const double *lss_data_shares(const lss_data *data, lss_arena *arena);

/** Warns if ordered categories are merely sorted as text. */
void lss_categories_warn_of_order(const lss_design *design, const lss_table *table,
                                  lss_warnings *warnings);

/** Gives the terms and parameters their places in the design's lists. */
void lss_design_lay_out(lss_design *design);

/** Makes the error in `err` one of this term. */
lss_status lss_term_blame(const lss_term *term, lss_status status, lss_error *err);

/** Sets, for each variable, whether a term that is not excluded reads it. */
void lss_design_mark_needed(const lss_design *design, const bool *excluded, bool *is_needed);

#endif
