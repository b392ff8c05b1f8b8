#include "extract.h"

static lss_status samples(void *job, const lss_model *model, lss_table **table, lss_error *err)
{
    (void)job;
    return lss_model_samples(model, table, err);
}

lss_status cli_samples(cli_job *job)
{
    return cli_extract(job, samples);
}
