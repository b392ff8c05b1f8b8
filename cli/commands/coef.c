#include "extract.h"

static lss_status coefficients(void *job, const lss_model *model, lss_table **table, lss_error *err)
{
    double level = 0.95;
    const lss_status status = cli_number(job, "interval", 0, 1, &level);
    return status == LSS_OK ? lss_model_coefficients(model, level, table, err) : status;
}

lss_status cli_coef(cli_job *job)
{
    return cli_extract(job, coefficients);
}
