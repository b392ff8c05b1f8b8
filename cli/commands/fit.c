#include "destination.h"
#include "input.h"
#include "interrupt.h"
#include "output.h"
#include "report/report.h"
#include "summary.h"

#include <string.h>

static lss_status check_report(cli_job *job, const char *path)
{
    const char *model_path = cli_value(job, "output");
    if (cli_value(job, "by"))
        return CLI_FAIL(job, LSS_ERROR_USAGE,
                        "a report covers one model. With --by, save the models with -o and run "
                        "lss report MODEL DATA --group NAME");
    if (job->cluster)
        return CLI_FAIL(job, LSS_ERROR_USAGE,
                        "--report does not run over several ranks. Save the model with -o and run "
                        "lss report");
    if (strcmp(path, "-") == 0 || (model_path && cli_same_destination(path, model_path)))
        return CLI_FAIL(job, LSS_ERROR_USAGE, "--report needs a file of its own");
    return cli_check_destination(job, path);
}

static lss_status write_report(cli_job *job, const lss_groups *models, const lss_table *data,
                               const char *path)
{
    const lss_model *model = NULL;
    lss_status status = cli_one_model(job, models, &model);
    if (status != LSS_OK)
        return status;
    cli_subject subject;
    status = cli_subject_open(&subject, job, model, data);
    if (status == LSS_OK)
        status = cli_write_report(&subject, path);
    cli_subject_close(&subject);
    return status;
}

static lss_status fit_and_save(cli_job *job, const lss_spec *spec, const lss_table *data,
                               lss_groups **models)
{
    const char *path = cli_value(job, "output"), *by = cli_value(job, "by");
    /* Any rank may warn of its own files, but from here on all would say the same. */
    if (job->rank > 0)
        lss_context_set_log(job->context, NULL, NULL);
    cli_defer_signals();
    lss_status status = lss_groups_fit(job->context, spec, data, by, models, &job->err);
    if (status == LSS_OK && path && job->rank == 0 && !cli_interrupted())
        status = lss_groups_save(*models, path, &job->err);
    /* Ranks that have agreed to cancel end together, and not by one's signal. */
    if (!job->cluster || status != LSS_CANCELLED)
        cli_resume_signals();
    return status;
}

lss_status cli_fit(cli_job *job)
{
    lss_spec *spec = NULL;
    lss_table *data = NULL;
    lss_groups *models = NULL;
    const char *report = cli_value(job, "report");
    lss_status status = report ? check_report(job, report) : LSS_OK;
    if (status == LSS_OK)
        status = cli_read_problem(job, &spec, &data);
    /* Saving comes before printing, so that a closed pipe cannot lose the model. */
    if (status == LSS_OK)
        status = fit_and_save(job, spec, data, &models);
    if (status == LSS_OK && report)
        status = write_report(job, models, data, report);
    job->unconverged = status == LSS_OK && !lss_groups_converged(models);
    if (status == LSS_OK && job->rank == 0)
        status = cli_write_summary(job, models, NULL);
    lss_groups_free(models);
    lss_table_free(data);
    lss_spec_free(spec);
    return status;
}
