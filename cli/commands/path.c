#include "extract.h"

static lss_status path(cli_job *job, const lss_model *model, lss_table **table)
{
    return lss_model_path(model, table, &job->err);
}

lss_status cli_path(cli_job *job)
{
    return cli_extract(job, path);
}
