/* The table of results, which starts with the columns that the user keeps. */
#ifndef LSS_API_PREDICT_RESULT_H
#define LSS_API_PREDICT_RESULT_H

#include "api/predict/settings.h"

/** Starts a result with a row for each of the table's, and copies of the columns `keep`. */
lss_status lss_result_begin(const lss_table *table, lss_words keep, lss_table **result,
                            lss_error *err);

/** Fails if a column could not be added, or has the name of one of the first `n_kept`. */
lss_status lss_result_check(const lss_table *result, size_t n_kept, lss_error *err);

/** Adds a column of text, with copies of `texts`. The table's arena owns `codes`, and shows a
 *  failure. */
void lss_add_coded_column(lss_table *table, const char *name, const uint32_t *codes, size_t n_texts,
                          const char *const *texts);

#endif
