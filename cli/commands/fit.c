#include "input.h"
#include "interrupt.h"
#include "summary.h"

static lss_status fit_and_save(cli_job *job, const lss_spec *spec, const lss_table *data,
                               lss_groups **models)
{
    const char *path = cli_value(job, "output"), *by = cli_value(job, "by");
    cli_defer_signals();
    lss_status status = lss_groups_fit(job->context, spec, data, by, models, &job->err);
    if (status == LSS_OK && path && !cli_interrupted())
        status = lss_groups_save(*models, path, &job->err);
    cli_resume_signals();
    return status;
}

lss_status cli_fit(cli_job *job)
{
    lss_spec *spec = NULL;
    lss_table *data = NULL;
    lss_groups *models = NULL;
    lss_status status = cli_read_problem(job, &spec, &data);
    /* Saving comes before printing, so that a closed pipe cannot lose the model. */
    if (status == LSS_OK)
        status = fit_and_save(job, spec, data, &models);
    if (status == LSS_OK) {
        job->unconverged = !lss_groups_converged(models);
        status = cli_write_summary(job, models, NULL);
    }
    lss_groups_free(models);
    lss_table_free(data);
    lss_spec_free(spec);
    return status;
}
