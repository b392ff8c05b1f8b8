#include "destination.h"
#include "input.h"
#include "message.h"
#include "output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

typedef struct {
    cli_job *job;
    const char *folder; /* NULL for the code alone, on standard output. */
    size_t count;
} destination;

/* `err` is the job's own. */
static lss_status write_file(void *user, const char *name, const char *text, lss_error *err)
{
    destination *to = user;
    cli_job *job = to->job;
    (void)err;
    const bool is_first = to->count++ == 0;
    if (!to->folder)
        return is_first ? cli_write_text(job, NULL, text) : LSS_OK;
    if (is_first && mkdir(to->folder, 0777) != 0 && errno != EEXIST)
        return CLI_FAIL(job, LSS_ERROR_FILE, "cannot make the folder %s: %s", to->folder,
                        strerror(errno));
    char *path = NULL;
    if (asprintf(&path, "%s/%s", to->folder, name) < 0)
        return CLI_OUT_OF_MEMORY(job);
    lss_status status = cli_check_destination(job, path);
    if (status == LSS_OK)
        status = cli_write_text(job, path, text);
    free(path);
    return status;
}

lss_status cli_export(cli_job *job)
{
    const char *sampler = cli_value(job, "to"), *folder = cli_value(job, "output");
    if (!sampler)
        return CLI_FAIL(job, LSS_ERROR_USAGE, "export needs --to jags or --to stan");
    destination to = {job, folder && strcmp(folder, "-") != 0 ? folder : NULL, 0};
    lss_groups *models = NULL;
    const lss_model *model = NULL;
    lss_reader *reader = NULL;
    lss_table *data = NULL;
    lss_status status = cli_load_models(job, &models);
    if (status == LSS_OK)
        status = cli_one_model(job, models, &model);
    if (status == LSS_OK)
        status = cli_open_reader(job, job->operands[1], &reader);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, &data, &job->err);
    if (status == LSS_OK)
        status = lss_model_export(model, data, sampler, write_file, &to, &job->err);
    if (status == LSS_OK && !to.folder && !cli_flag(job, "quiet"))
        cli_report("note: ", "this is the code alone; -o FOLDER writes its data too");
    lss_table_free(data);
    lss_reader_free(reader);
    lss_groups_free(models);
    return status;
}
