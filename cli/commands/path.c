#include "extract.h"

static lss_status path(void *job, const lss_model *model, lss_table **table, lss_error *err)
{
    (void)job;
    return lss_model_path(model, table, err);
}

lss_status cli_path(cli_job *job)
{
    return cli_extract(job, path);
}
