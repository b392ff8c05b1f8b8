#include "input.h"

#include <string.h>

/* The next setting that is meant for `target`, or the first if `last` is NULL. */
static const cli_setting *next_for(const cli_job *job, cli_target target, const cli_setting *last)
{
    const cli_setting *const end = job->settings + job->n_settings;
    for (const cli_setting *setting = last ? last + 1 : job->settings; setting < end; setting++)
        if (setting->option->target == target)
            return setting;
    return NULL;
}

lss_status cli_open_reader(cli_job *job, const char *path, lss_reader **reader)
{
    lss_status status = lss_reader_create(job->context, path, reader, &job->err);
    for (const cli_setting *s = NULL; status == LSS_OK && (s = next_for(job, CLI_READER, s));)
        status = lss_reader_set(*reader, s->option->name, s->value, &job->err);
    return status;
}

static lss_status make_spec(cli_job *job, lss_spec **spec)
{
    lss_status status = lss_spec_create(spec, &job->err);
    for (const cli_setting *s = NULL; status == LSS_OK && (s = next_for(job, CLI_SPEC, s));)
        status = lss_spec_set(*spec, s->option->name, s->value, &job->err);
    for (size_t i = 1; i < job->n_operands && status == LSS_OK; i++)
        status = lss_spec_add_formula(*spec, job->operands[i], &job->err);
    return status;
}

lss_status cli_read_problem(cli_job *job, lss_spec **spec, lss_table **data)
{
    const char *model_path = cli_value(job, "output");
    if (model_path && strcmp(model_path, "-") == 0)
        return CLI_FAIL(job, LSS_ERROR_USAGE, "-o needs a file name to save the model under");
    lss_reader *reader = NULL;
    lss_status status = make_spec(job, spec);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[0], &reader);
    if (status == LSS_OK)
        status = lss_groups_select_columns(*spec, cli_value(job, "by"), reader, &job->err);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, data, &job->err);
    lss_reader_free(reader);
    return status;
}

lss_status cli_load_models(cli_job *job, lss_groups **models)
{
    return lss_groups_load(job->context, job->operands[0], models, &job->err);
}

lss_status cli_one_model(cli_job *job, const lss_groups *models, const lss_model **model)
{
    return lss_groups_model(models, cli_value(job, "group"), model, &job->err);
}

lss_status cli_open_predictor(cli_job *job, const lss_model *model, lss_predictor **predictor)
{
    lss_status status = lss_predictor_create(model, predictor, &job->err);
    for (const cli_setting *s = NULL; status == LSS_OK && (s = next_for(job, CLI_PREDICTOR, s));)
        status = lss_predictor_set(*predictor, s->option->name, s->value, &job->err);
    return status;
}

lss_status cli_open_router(cli_job *job, const lss_groups *models, lss_router **router)
{
    lss_status status = lss_router_create(models, router, &job->err);
    for (const cli_setting *s = NULL; status == LSS_OK && (s = next_for(job, CLI_PREDICTOR, s));)
        status = lss_router_set(*router, s->option->name, s->value, &job->err);
    return status;
}
