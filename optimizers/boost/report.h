/* The sections that boosting adds to a summary. */
#ifndef LSS_BOOST_REPORT_H
#define LSS_BOOST_REPORT_H

#include "core/optimizer/result.h"
#include "optimizers/boost/booster.h"

/** "boosting": the settings, and how often each learner was updated up to the chosen step. */
lss_status lss_report_selection(const lss_booster *booster, size_t chosen, lss_result *result,
                                lss_error *err);

/** "stability": runs stability selection among the booster's learners, on its problem. */
lss_status lss_report_stability(const lss_booster *booster, lss_result *result, lss_error *err);

/** Adds a row to a table, with the parameter and the name of a learner. */
cJSON *lss_report_learner(const lss_learner *learner, const lss_design *design,
                          lss_json_writer *out, cJSON *table);

#endif
