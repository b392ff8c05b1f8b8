/* The model file: see docs/model-file.md. */
#include "api/context.h"
#include "api/model/model.h"

#include <stdlib.h>

/* Raised only for a change that an older release would misread. New fields are not one. */
enum { FORMAT = 1 };

void lss_model_add_format(lss_json_writer *out, cJSON *document)
{
    lss_json_add_number(out, document, "format", FORMAT);
    lss_json_add_text(out, document, "lss_version", lss_version());
}

lss_status lss_model_check_format(const cJSON *document, lss_error *err)
{
    const double format =
        cJSON_GetNumberValue(cJSON_GetObjectItemCaseSensitive(document, "format"));
    if (format > FORMAT)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the model has format %g, and lss %s reads format %d: it needs a newer "
                        "release of lss",
                        format, lss_version(), FORMAT);
    if (format != FORMAT)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "not a model file, since it has no format number. Save one with "
                        "lss fit -o MODEL");
    return LSS_OK;
}

void lss_model_to_json(const lss_model *model, lss_json_writer *out, cJSON *document)
{
    lss_model_add_format(out, document);
    lss_json_add_texts(out, document, "warnings", model->warnings.count, model->warnings.messages);
    lss_design_save(&model->design, out, lss_json_add_object(out, document, "design"));
    lss_estimates_save(&model->result, &model->design, out,
                       lss_json_add_object(out, document, "fit"));
}

static lss_status read_parts(lss_model *model, const cJSON *document, lss_error *err)
{
    lss_json_reader in = {&model->warnings.arena, err, LSS_OK};
    model->warnings.messages = lss_json_texts(&in, document, "warnings", &model->warnings.count);
    const cJSON *design = lss_json_object(&in, document, "design");
    const cJSON *fit = lss_json_object(&in, document, "fit");
    const lss_catalogue catalogue = lss_context_catalogue(model->context);
    lss_status status = in.status;
    if (status == LSS_OK)
        status = lss_design_load(&catalogue, design, &model->design, err);
    if (status == LSS_OK)
        status = lss_estimates_load(&model->result, &model->design, fit, err);
    if (status == LSS_OK || status == LSS_ERROR_MEMORY)
        return status;
    /* Whatever the part calls it, the fault is the file's and not the caller's. */
    lss_error_locate(err, "the model cannot be used");
    if (err)
        err->status = LSS_ERROR_DATA;
    return LSS_ERROR_DATA;
}

lss_status lss_model_from_json(const lss_context *context, const cJSON *document, lss_model **model,
                               lss_error *err)
{
    *model = NULL;
    lss_status status = lss_model_check_format(document, err);
    if (status != LSS_OK)
        return status;
    if (lss_json_has(document, "by"))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the file holds one model per group, and a single model is needed here");
    lss_model *loaded = calloc(1, sizeof *loaded);
    if (!loaded)
        return LSS_OUT_OF_MEMORY(err);
    loaded->context = context;
    status = read_parts(loaded, document, err);
    if (status == LSS_OK)
        *model = loaded;
    else
        lss_model_free(loaded);
    return status;
}

lss_status lss_model_save(const lss_model *model, const char *path, lss_error *err)
{
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_model_to_json(model, &out, document);
    lss_status status = LSS_OK;
    if (out.failed)
        status = LSS_OUT_OF_MEMORY(err);
    else
        status = lss_json_write_file(document, path, err);
    cJSON_Delete(document);
    return status;
}

lss_status lss_model_read_file(const char *path, cJSON **document, lss_error *err)
{
    const lss_status status = lss_json_read_file(path, document, err);
    if (status == LSS_ERROR_DATA)
        lss_error_locate(err, "not a model file, or a damaged one");
    return status;
}

lss_status lss_model_load(const lss_context *context, const char *path, lss_model **model,
                          lss_error *err)
{
    *model = NULL;
    cJSON *document = NULL;
    lss_status status = lss_model_read_file(path, &document, err);
    if (status != LSS_OK)
        return status;
    status = lss_model_from_json(context, document, model, err);
    if (status != LSS_OK)
        lss_error_locate(err, "%s", path);
    cJSON_Delete(document);
    return status;
}
