/* Commands that write one table out of a saved model. */
#ifndef CLI_EXTRACT_H
#define CLI_EXTRACT_H

#include "job.h"

typedef lss_status cli_extractor(cli_job *job, const lss_model *model, lss_table **table);

/** Loads the model of the first operand, and writes its table as CSV. */
lss_status cli_extract(cli_job *job, cli_extractor *extract);

#endif
