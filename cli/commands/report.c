#include "report/report.h"

lss_status cli_report_command(cli_job *job)
{
    cli_subject subject;
    lss_status status = cli_subject_load(&subject, job);
    if (status == LSS_OK)
        status = cli_write_report(&subject, cli_value(job, "output"));
    cli_subject_close(&subject);
    return status;
}
