/* Checks that an output can be written, and will not replace what the job reads or writes. */
#ifndef LSS_CLI_DESTINATION_H
#define LSS_CLI_DESTINATION_H

#include "job.h"

/** For NULL and "-". */
bool cli_is_standard_output(const char *path);

/** Fails for the reason in errno. */
lss_status cli_cannot_write(cli_job *job, const char *name);

/** Fails if `path`, which may be NULL, is one of the job's inputs or cannot be written. Meant for
 *  before the work starts. */
lss_status cli_check_destination(cli_job *job, const char *path);

/** Whether writing to one path would replace what was written to the other. */
bool cli_same_destination(const char *first, const char *second);

#endif
