#include "summary.h"

#include "input.h"
#include "output.h"

static lss_status make_summary(cli_job *job, const lss_groups *models, char **text)
{
    const lss_summary_format format = cli_flag(job, "json") ? LSS_SUMMARY_JSON : LSS_SUMMARY_TEXT;
    if (!cli_value(job, "group"))
        return lss_groups_summary(models, format, text, &job->err);
    const lss_model *model = NULL;
    const lss_status status = cli_one_model(job, models, &model);
    return status == LSS_OK ? lss_model_summary(model, format, text, &job->err) : status;
}

lss_status cli_write_summary(cli_job *job, const lss_groups *models, const char *path)
{
    char *text = NULL;
    lss_status status = make_summary(job, models, &text);
    if (status == LSS_OK)
        status = cli_write_text(job, path, text);
    lss_text_free(text);
    return status;
}

lss_status cli_summary(cli_job *job)
{
    lss_groups *models = NULL;
    lss_status status = cli_load_models(job, &models);
    if (status == LSS_OK)
        status = cli_write_summary(job, models, cli_value(job, "output"));
    lss_groups_free(models);
    return status;
}
