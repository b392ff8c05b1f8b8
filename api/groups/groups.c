/* Making, finding and freeing groups. */
#include "api/groups/groups.h"

#include "core/base/number.h"

#include <stdlib.h>
#include <string.h>

enum { MOST_WARNINGS = 20 };

lss_status lss_groups_create(const lss_context *context, const char *by, size_t count,
                             lss_groups **groups, lss_error *err)
{
    lss_groups *made = *groups = calloc(1, sizeof *made);
    if (!made)
        return LSS_OUT_OF_MEMORY(err);
    made->context = context;
    made->by = by ? lss_arena_text(&made->arena, by) : NULL;
    made->items = LSS_NEW(&made->arena, lss_group_fit, count);
    made->count = made->items ? count : 0;
    return lss_arena_status(&made->arena, err);
}

void lss_groups_free(lss_groups *groups)
{
    if (!groups)
        return;
    for (size_t g = 0; g < groups->count; g++)
        lss_model_free(groups->items[g].model);
    lss_arena_free(&groups->arena);
    free(groups);
}

lss_status lss_groups_hand_over(lss_status status, lss_groups **groups)
{
    if (status != LSS_OK) {
        lss_groups_free(*groups);
        *groups = NULL;
    }
    return status;
}

/* The first group to claim a spelling keeps it. */
static void add_spelling(lss_groups *groups, const char *text, size_t group)
{
    const size_t known = groups->spellings.count;
    if (lss_dictionary_add(&groups->spellings, &groups->arena, text, strlen(text)) == known)
        groups->spelt[known] = group;
}

/* If `name` is a number, writes it in the standard way. */
static bool respell(const char *name, char text[LSS_NUMBER_SIZE])
{
    double value;
    return lss_number_parse(name, strlen(name), &value) && lss_number_format(value, text) > 0;
}

lss_status lss_groups_index(lss_groups *groups, lss_error *err)
{
    char text[LSS_NUMBER_SIZE];
    groups->spelt = LSS_NEW(&groups->arena, size_t, 2 * groups->count);
    for (size_t g = 0; g < groups->count && !groups->arena.failed; g++)
        add_spelling(groups, groups->items[g].name, g);
    for (size_t g = 0; g < groups->count && !groups->arena.failed; g++)
        if (respell(groups->items[g].name, text))
            add_spelling(groups, text, g);
    return lss_arena_status(&groups->arena, err);
}

const lss_group_fit *lss_groups_find(const lss_groups *groups, const char *name)
{
    char text[LSS_NUMBER_SIZE];
    uint32_t code = lss_dictionary_find(&groups->spellings, name, strlen(name));
    if (code == LSS_NO_CODE && respell(name, text))
        code = lss_dictionary_find(&groups->spellings, text, strlen(text));
    return code == LSS_NO_CODE ? NULL : &groups->items[groups->spelt[code]];
}

size_t lss_groups_count(const lss_groups *groups)
{
    return groups->count;
}

const char *lss_groups_name(const lss_groups *groups, size_t group)
{
    return group < groups->count ? groups->items[group].name : NULL;
}

lss_status lss_groups_model(const lss_groups *groups, const char *name, const lss_model **model,
                            lss_error *err)
{
    *model = NULL;
    if (name && !groups->by)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "the model has no groups: it was fitted without --by");
    if (!name && groups->by)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "there is a model for each %s: name one, as in --group %s", groups->by,
                        groups->items[0].name);
    const lss_group_fit *group = name ? lss_groups_find(groups, name) : &groups->items[0];
    if (!group)
        return LSS_FAIL(err, LSS_ERROR_DATA, "there is no %s %s. The summary lists the groups",
                        groups->by, name);
    if (!group->model)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s %s has no model: %s", groups->by, group->name,
                        group->failure);
    *model = group->model;
    return LSS_OK;
}

bool lss_groups_converged(const lss_groups *groups)
{
    for (size_t g = 0; g < groups->count; g++)
        if (groups->items[g].model && !lss_model_converged(groups->items[g].model))
            return false;
    return true;
}

lss_status lss_group_locate(const lss_groups *groups, const lss_group_fit *group, lss_status status,
                            lss_error *err)
{
    if (groups->by && status != LSS_OK && status != LSS_ERROR_USAGE)
        lss_error_locate(err, "%s %s", groups->by, group->name);
    return status;
}

void lss_groups_warn(const lss_groups *groups, lss_warnings *warnings)
{
    const lss_group_fit *const end = groups->items + groups->count;
    size_t count = 0;
    for (const lss_group_fit *group = groups->items; group < end; group++)
        if (!group->model && count++ < MOST_WARNINGS)
            lss_warn(warnings, "%s %s has no model: %s", groups->by, group->name, group->failure);
    for (const lss_group_fit *group = groups->items; group < end; group++)
        for (size_t i = 0; group->model && i < group->model->warnings.count; i++)
            if (count++ < MOST_WARNINGS)
                lss_warn(warnings, "%s %s: %s", groups->by, group->name,
                         group->model->warnings.messages[i]);
    if (count > MOST_WARNINGS)
        lss_warn(warnings, "%zu more warnings are in the summaries of the groups",
                 count - MOST_WARNINGS);
}
