#include "extract.h"

#include "input.h"
#include "output.h"

lss_status cli_extract(cli_job *job, cli_extractor *extract)
{
    lss_model *model = NULL;
    lss_table *table = NULL;
    lss_status status = cli_load_model(job, &model);
    if (status == LSS_OK)
        status = extract(job, model, &table);
    if (status == LSS_OK)
        status = cli_write_table(job, table);
    lss_table_free(table);
    lss_model_free(model);
    return status;
}
