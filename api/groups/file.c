/* The file of a model for each group: see docs/command-line.md. */
#include "api/groups/groups.h"

lss_status lss_groups_save(const lss_groups *groups, const char *path, lss_error *err)
{
    if (!groups->by)
        return lss_model_save(groups->items[0].model, path, err);
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_model_add_format(&out, document);
    lss_json_add_text(&out, document, "by", groups->by);
    lss_json_add_number(&out, document, "n_dropped", (double)groups->n_dropped);
    cJSON *list = lss_json_add_array(&out, document, "groups");
    for (const lss_group_fit *group = groups->items; group < groups->items + groups->count;
         group++) {
        cJSON *entry = lss_json_add_object(&out, list, NULL);
        lss_json_add_text(&out, entry, "group", group->name);
        if (group->model)
            lss_model_to_json(group->model, &out, lss_json_add_object(&out, entry, "model"));
        else
            lss_json_add_text(&out, entry, "error", group->failure);
    }
    const lss_status status =
        out.failed ? LSS_OUT_OF_MEMORY(err) : lss_json_write_file(document, path, err);
    cJSON_Delete(document);
    return status;
}

static lss_status read_group(lss_groups *groups, const cJSON *entry, lss_group_fit *group,
                             lss_error *err)
{
    lss_json_reader in = {&groups->arena, err, LSS_OK};
    group->name = lss_json_text(&in, entry, "group");
    if (lss_json_has(entry, "error")) {
        group->failure = lss_json_text(&in, entry, "error");
        return in.status;
    }
    const cJSON *model = lss_json_object(&in, entry, "model");
    if (!lss_json_ok(&in))
        return in.status;
    return lss_group_locate(groups, group,
                            lss_model_from_json(groups->context, model, &group->model, err), err);
}

static lss_status read_groups(lss_groups *groups, const cJSON *list, lss_error *err)
{
    lss_group_fit *group = groups->items;
    bool any_model = false;
    const cJSON *entry;
    cJSON_ArrayForEach (entry, list) {
        const lss_status status = read_group(groups, entry, group, err);
        if (status != LSS_OK)
            return status;
        any_model |= (group++)->model != NULL;
    }
    if (!any_model)
        return LSS_FAIL(err, LSS_ERROR_DATA, "the file is damaged: no group has a model");
    return lss_groups_index(groups, err);
}

static lss_status read_document(const lss_context *context, const cJSON *document,
                                lss_groups **groups, lss_error *err)
{
    if (!lss_json_has(document, "by")) {
        const lss_status status = lss_groups_create(context, NULL, 1, groups, err);
        return status == LSS_OK
                   ? lss_model_from_json(context, document, &(*groups)->items[0].model, err)
                   : status;
    }
    lss_arena scratch = {0};
    lss_json_reader in = {&scratch, err, lss_model_check_format(document, err)};
    size_t count = 0;
    const char *by = lss_json_text(&in, document, "by");
    const size_t n_dropped = lss_json_count(&in, document, "n_dropped", SIZE_MAX / 2);
    const cJSON *list = lss_json_array(&in, document, "groups", &count);
    lss_status status =
        lss_json_ok(&in) ? lss_groups_create(context, by, count, groups, err) : in.status;
    if (status == LSS_OK && *groups) {
        (*groups)->n_dropped = n_dropped;
        status = read_groups(*groups, list, err);
    }
    lss_arena_free(&scratch);
    return status;
}

lss_status lss_groups_load(const lss_context *context, const char *path, lss_groups **groups,
                           lss_error *err)
{
    *groups = NULL;
    cJSON *document = NULL;
    lss_status status = lss_model_read_file(path, &document, err);
    if (status != LSS_OK)
        return status;
    status = read_document(context, document, groups, err);
    if (status != LSS_OK)
        lss_error_locate(err, "%s", path);
    cJSON_Delete(document);
    return lss_groups_hand_over(status, groups);
}
