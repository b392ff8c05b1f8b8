/* The summary, which lss fit prints too. */
#ifndef CLI_SUMMARY_H
#define CLI_SUMMARY_H

#include "job.h"

/** Writes text, or JSON under --json, to `path` (NULL for standard output). */
lss_status cli_write_summary(cli_job *job, const lss_groups *models, const char *path);

#endif
