/* Commands that write one table out of a saved model. */
#ifndef CLI_EXTRACT_H
#define CLI_EXTRACT_H

#include "job.h"

/** Writes as CSV the table of the first operand's model, or the stacked tables of its groups.
 *  `tabulate` receives the job as its first argument, and the job's own error as its last. */
lss_status cli_extract(cli_job *job, lss_tabulate_callback *tabulate);

#endif
