#include "summary.h"

#include "input.h"
#include "output.h"

lss_status cli_write_summary(cli_job *job, const lss_model *model, const char *path)
{
    const lss_summary_format format = cli_flag(job, "json") ? LSS_SUMMARY_JSON : LSS_SUMMARY_TEXT;
    char *text = NULL;
    lss_status status = lss_model_summary(model, format, &text, &job->err);
    if (status == LSS_OK)
        status = cli_write_text(job, path, text);
    lss_text_free(text);
    return status;
}

lss_status cli_summary(cli_job *job)
{
    lss_model *model = NULL;
    lss_status status = cli_load_model(job, &model);
    if (status == LSS_OK)
        status = cli_write_summary(job, model, cli_value(job, "output"));
    lss_model_free(model);
    return status;
}
