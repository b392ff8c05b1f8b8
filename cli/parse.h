/* From the words of a command line to a job. */
#ifndef CLI_PARSE_H
#define CLI_PARSE_H

#include "job.h"

/** Sets `command` to the one of that name, or fails and suggests the nearest. */
lss_status cli_parse_command(cli_job *job, const char *name, const cli_command **command);

/** Fills the command, operands and settings from at least one word, the command's name. Options
 *  are `--name value`, `--name=value`, `-o value` or `--flag[=false]`, and `--` ends them. */
lss_status cli_parse(cli_job *job, char *const *words, size_t n_words);

#endif
