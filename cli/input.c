#include "input.h"

lss_status cli_open_reader(cli_job *job, const char *path, lss_reader **reader)
{
    lss_status status = lss_reader_create(job->context, path, reader, &job->err);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++) {
        const cli_setting setting = job->settings[i];
        if (setting.option->target == CLI_READER)
            status = lss_reader_set(*reader, setting.option->name, setting.value, &job->err);
    }
    return status;
}

static lss_status make_spec(cli_job *job, lss_spec **spec)
{
    lss_status status = lss_spec_create(spec, &job->err);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++) {
        const cli_setting setting = job->settings[i];
        if (setting.option->target == CLI_SPEC)
            status = lss_spec_set(*spec, setting.option->name, setting.value, &job->err);
    }
    for (size_t i = 1; i < job->n_operands && status == LSS_OK; i++)
        status = lss_spec_add_formula(*spec, job->operands[i], &job->err);
    return status;
}

lss_status cli_read_problem(cli_job *job, lss_spec **spec, lss_table **data)
{
    lss_reader *reader = NULL;
    lss_status status = make_spec(job, spec);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[0], &reader);
    if (status == LSS_OK)
        status = lss_spec_select_columns(*spec, reader, &job->err);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, data, &job->err);
    lss_reader_free(reader);
    return status;
}

lss_status cli_load_model(cli_job *job, lss_model **model)
{
    return lss_model_load(job->context, job->operands[0], model, &job->err);
}

lss_status cli_open_predictor(cli_job *job, const lss_model *model, lss_predictor **predictor)
{
    lss_status status = lss_predictor_create(model, predictor, &job->err);
    for (size_t i = 0; i < job->n_settings && status == LSS_OK; i++) {
        const cli_setting setting = job->settings[i];
        if (setting.option->target == CLI_PREDICTOR)
            status = lss_predictor_set(*predictor, setting.option->name, setting.value, &job->err);
    }
    return status;
}
