#include "extract.h"

#include "input.h"
#include "output.h"

static lss_status make_table(cli_job *job, const lss_groups *models,
                             lss_tabulate_callback *tabulate, lss_table **table)
{
    if (!cli_value(job, "group"))
        return lss_groups_tabulate(models, tabulate, job, table, &job->err);
    const lss_model *model = NULL;
    const lss_status status = cli_one_model(job, models, &model);
    return status == LSS_OK ? tabulate(job, model, table, &job->err) : status;
}

lss_status cli_extract(cli_job *job, lss_tabulate_callback *tabulate)
{
    lss_groups *models = NULL;
    lss_table *table = NULL;
    lss_status status = cli_load_models(job, &models);
    if (status == LSS_OK)
        status = make_table(job, models, tabulate, &table);
    if (status == LSS_OK)
        status = cli_write_table(job, table);
    lss_table_free(table);
    lss_groups_free(models);
    return status;
}
