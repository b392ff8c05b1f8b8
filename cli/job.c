#include "job.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void cli_job_free(cli_job *job)
{
    lss_context_free(job->context);
    free(job->operands);
    free(job->settings);
}

const char *cli_value(const cli_job *job, const char *name)
{
    for (size_t i = job->n_settings; i-- > 0;)
        if (strcmp(job->settings[i].option->name, name) == 0)
            return job->settings[i].value;
    return NULL;
}

bool cli_flag(const cli_job *job, const char *name)
{
    const char *value = cli_value(job, name);
    return value && strcmp(value, "true") == 0;
}

lss_status cli_number(cli_job *job, const char *name, double min, double max, double *number)
{
    const char *text = cli_value(job, name);
    if (!text)
        return LSS_OK;
    char *end;
    const double value = strtod(text, &end);
    if (end == text || *end != '\0' || !(value >= min && value <= max))
        return CLI_FAIL(job, LSS_ERROR_USAGE, "--%s must be a number from %g to %g, not '%s'", name,
                        min, max, text);
    *number = value;
    return LSS_OK;
}

void cli_set_error(cli_job *job, lss_status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    job->err.status = status;
    vsnprintf(job->err.message, sizeof job->err.message, format, arguments);
    va_end(arguments);
}
