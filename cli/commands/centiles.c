#include "extract.h"
#include "input.h"

static lss_status centiles(void *job, const lss_model *model, lss_table **table, lss_error *err)
{
    lss_predictor *predictor = NULL;
    lss_status status = cli_open_predictor(job, model, &predictor);
    if (status == LSS_OK)
        status = lss_predictor_centiles(predictor, table, err);
    lss_predictor_free(predictor);
    return status;
}

lss_status cli_centiles(cli_job *job)
{
    return cli_extract(job, centiles);
}
