#include "extract.h"

static lss_status coefficients(cli_job *job, const lss_model *model, lss_table **table)
{
    double level = 0.95;
    const lss_status status = cli_number(job, "interval", 0, 1, &level);
    return status == LSS_OK ? lss_model_coefficients(model, level, table, &job->err) : status;
}

lss_status cli_coef(cli_job *job)
{
    return cli_extract(job, coefficients);
}
