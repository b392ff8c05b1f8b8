/* Three views of the table of commands and options. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include "commands.h"

#include <stdio.h>

#define CLI_PURPOSE "distributional regression: models for location, scale and shape"
#define CLI_CONVENTIONS                                                                            \
    "DATA is a CSV file (gzipped or not), a Stata, SPSS or SAS file, or - for standard input. "    \
    "MODEL is a file saved by lss fit -o. Results go to standard output, and progress and "        \
    "warnings to standard error."
#define CLI_EXIT_STATUSES                                                                          \
    "0 done; 1 the data, model or a file is unusable; 2 wrong usage; 3 not converged (the best "   \
    "fit so far is still printed and saved)."

/** One command's help, or for NULL the list of commands. */
void cli_write_help(FILE *stream, const cli_command *command);

/** The manual page, in roff. */
void cli_write_manual(FILE *stream);

/** A script for bash to source. */
void cli_write_completion(FILE *stream);

#endif
