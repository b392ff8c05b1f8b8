/* Short tables that people read as often as programs do. They go to `path` (NULL for standard
 * output) as JSON under --json, as aligned columns on a terminal, and as CSV otherwise. */
#ifndef CLI_LISTING_H
#define CLI_LISTING_H

#include "job.h"

/** In JSON, an array with an object for each row. */
lss_status cli_write_listing(cli_job *job, const lss_table *table, const char *path);

/** For a table of one row. In JSON, one object. */
lss_status cli_write_record(cli_job *job, const lss_table *table, const char *path);

#endif
