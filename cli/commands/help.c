#include "help/help.h"
#include "output.h"
#include "parse.h"

#include <string.h>

static lss_status write_help(cli_job *job, FILE *stream)
{
    const char *format = cli_value(job, "format");
    const cli_command *command = NULL;
    if (job->n_operands > 0 && cli_parse_command(job, job->operands[0], &command) != LSS_OK)
        return job->err.status;

    if (!format || strcmp(format, "text") == 0)
        cli_write_help(stream, command);
    else if (strcmp(format, "man") == 0)
        cli_write_manual(stream);
    else if (strcmp(format, "bash") == 0)
        cli_write_completion(stream);
    else
        return CLI_FAIL(job, LSS_ERROR_USAGE, "--format is text, man or bash, not '%s'", format);
    return LSS_OK;
}

lss_status cli_help(cli_job *job)
{
    cli_output output;
    lss_status status = cli_output_open(job, NULL, &output);
    if (status == LSS_OK)
        status = write_help(job, output.stream);
    return cli_output_close(&output, status);
}
