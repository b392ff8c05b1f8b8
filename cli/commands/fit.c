#include "input.h"
#include "interrupt.h"
#include "summary.h"

#include <string.h>

static lss_status fit_and_save(cli_job *job, const lss_spec *spec, const lss_table *data,
                               lss_model **model)
{
    const char *path = cli_value(job, "output");
    cli_defer_signals();
    lss_status status = lss_model_fit(job->context, spec, data, model, &job->err);
    if (status == LSS_OK && path && !cli_interrupted())
        status = lss_model_save(*model, path, &job->err);
    cli_resume_signals();
    return status;
}

lss_status cli_fit(cli_job *job)
{
    const char *path = cli_value(job, "output");
    if (path && strcmp(path, "-") == 0)
        return CLI_FAIL(job, LSS_ERROR_USAGE,
                        "-o needs a file name, because the summary goes to standard output");
    lss_spec *spec = NULL;
    lss_table *data = NULL;
    lss_model *model = NULL;
    lss_status status = cli_read_problem(job, &spec, &data);
    /* Saving comes before printing, so that a closed pipe cannot lose the model. */
    if (status == LSS_OK)
        status = fit_and_save(job, spec, data, &model);
    if (status == LSS_OK) {
        job->unconverged = !lss_model_converged(model);
        status = cli_write_summary(job, model, NULL);
    }
    lss_model_free(model);
    lss_table_free(data);
    lss_spec_free(spec);
    return status;
}
