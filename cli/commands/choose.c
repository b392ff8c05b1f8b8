#include "input.h"
#include "interrupt.h"
#include "listing.h"

static lss_status choose_and_save(cli_job *job, const lss_spec *spec, const lss_table *data,
                                  lss_table **ranking)
{
    const char *path = cli_value(job, "output"), *families = cli_value(job, "families");
    lss_model *best = NULL;
    cli_defer_signals();
    lss_status status =
        lss_model_choose(job->context, spec, data, families, ranking, &best, &job->err);
    if (status == LSS_OK && path && !cli_interrupted())
        status = lss_model_save(best, path, &job->err);
    cli_resume_signals();
    lss_model_free(best);
    return status;
}

lss_status cli_choose(cli_job *job)
{
    lss_spec *spec = NULL;
    lss_table *data = NULL, *ranking = NULL;
    lss_status status = cli_read_problem(job, &spec, &data);
    if (status == LSS_OK)
        status = choose_and_save(job, spec, data, &ranking);
    if (status == LSS_OK)
        status = cli_write_listing(job, ranking, NULL);
    lss_table_free(ranking);
    lss_table_free(data);
    lss_spec_free(spec);
    return status;
}
