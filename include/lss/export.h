/* Writing a model and its data for an outside sampler. */
#ifndef LSS_EXPORT_H
#define LSS_EXPORT_H

#include <lss/model.h>
#include <lss/status.h>
#include <lss/table.h>

/** Receives one file. The texts are valid during the call. Any result but LSS_OK ends the export,
 *  and is returned from it. */
typedef lss_status lss_export_callback(void *user, const char *name, const char *text,
                                       lss_error *err);

/** Hands `write` the files for `sampler`, which is "jags" or "stan"; the code comes first. The
 *  files refer to each other by their names, so they belong in one folder. `table` must have the
 *  rows that the model was fitted to, and a file that a formula names with graph= is read again. */
LSS_API lss_status lss_model_export(const lss_model *model, const lss_table *table,
                                    const char *sampler, lss_export_callback *write, void *user,
                                    lss_error *err);

#endif
