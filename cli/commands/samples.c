#include "extract.h"

static lss_status samples(cli_job *job, const lss_model *model, lss_table **table)
{
    return lss_model_samples(model, table, &job->err);
}

lss_status cli_samples(cli_job *job)
{
    return cli_extract(job, samples);
}
