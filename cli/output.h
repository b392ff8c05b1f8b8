/* Where results go: standard output, or a file that appears only once it is complete. */
#ifndef CLI_OUTPUT_H
#define CLI_OUTPUT_H

#include "job.h"

#include <stdio.h>

typedef struct cli_output {
    cli_job *job;
    const char *name; /**< For messages. */
    FILE *stream;
    bool terminal;
    char *temporary, *destination; /**< NULL unless a rename completes the file. */
} cli_output;

/** NULL or "-" is standard output. Call cli_output_close whatever the outcome. */
lss_status cli_output_open(cli_job *job, const char *path, cli_output *output);

/** Completes the output if `status` is LSS_OK, and discards a file otherwise. Returns the first
 *  failure. */
lss_status cli_output_close(cli_output *output, lss_status status);

/** Writes CSV: exact to a file or pipe, and with control characters spelt out on a terminal. */
lss_status cli_output_table(cli_output *output, const lss_table *table, bool header);

/** Writes a whole text to `path`, with control characters spelt out, ending in a newline. */
lss_status cli_write_text(cli_job *job, const char *path, const char *text);

/** Writes a whole table as CSV to the job's --output. */
lss_status cli_write_table(cli_job *job, const lss_table *table);

#endif
