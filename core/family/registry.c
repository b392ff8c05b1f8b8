#include "core/family/registry.h"

#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/family/distribution.h"

#include <string.h>

enum { NAME_SIZE = 64 };

/* Steps through a family's name and then its aliases. Start with `{family}`. */
typedef struct {
    const lss_family *family;
    const char *rest;
    char name[NAME_SIZE];
} name_cursor;

static void set_name(name_cursor *cursor, const char *text, size_t length)
{
    *(char *)mempcpy(cursor->name, text, length < NAME_SIZE ? length : NAME_SIZE - 1) = '\0';
}

static bool next_name(name_cursor *cursor)
{
    if (!cursor->rest) {
        cursor->rest = cursor->family->aliases ? cursor->family->aliases : "";
        set_name(cursor, cursor->family->name, strlen(cursor->family->name));
        return true;
    }
    cursor->rest += strspn(cursor->rest, ", ");
    const size_t length = strcspn(cursor->rest, ", ");
    set_name(cursor, cursor->rest, length);
    cursor->rest += length;
    return length > 0;
}

static const lss_family *find(const lss_registry *registry, const char *name)
{
    for (size_t i = 0; i < registry->count; i++)
        for (name_cursor cursor = {.family = &registry->families[i]}; next_name(&cursor);)
            if (lss_text_equal_fold(cursor.name, name))
                return cursor.family;
    return NULL;
}

static bool is_name(const char *text)
{
    static const char allowed[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
    return text && *text && strlen(text) < NAME_SIZE && text[strspn(text, allowed)] == '\0';
}

static lss_status check_parameter(const lss_family *family, size_t k, lss_error *err)
{
    const lss_parameter *parameter = &family->parameters[k];
    if (!is_name(parameter->name))
        return LSS_FAIL(err, LSS_ERROR_DATA, "parameter %zu needs a name of letters and digits",
                        k + 1);
    for (size_t l = 0; l < k; l++)
        if (strcmp(family->parameters[l].name, parameter->name) == 0)
            return LSS_FAIL(err, LSS_ERROR_DATA, "two parameters are named %s", parameter->name);
    if (!(parameter->lower < parameter->upper))
        return LSS_FAIL(err, LSS_ERROR_DATA, "the range of %s is empty; set its lower and upper",
                        parameter->name);
    if (!parameter->link)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s has no link", parameter->name);
    lss_arena arena = {0};
    lss_link link;
    lss_status status = lss_link_parse(&link, parameter->link, parameter, &arena, err);
    lss_arena_free(&arena);
    if (status == LSS_ERROR_USAGE) {
        status = LSS_ERROR_DATA;
        if (err)
            err->status = status;
    }
    return status;
}

static lss_status check_table(const lss_family *family, lss_error *err)
{
    if (!family->log_density)
        return LSS_FAIL(err, LSS_ERROR_DATA, "log_density is missing");
    if (!family->parameters || family->n_parameters < 1 ||
        family->n_parameters > LSS_MAX_PARAMETERS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "it must have from 1 to %d parameters",
                        LSS_MAX_PARAMETERS);
    if (!(family->lower < family->upper))
        return LSS_FAIL(err, LSS_ERROR_DATA, "the support is empty; set lower and upper");
    if ((family->flags & LSS_VARIANCE_POWER) && !family->state)
        return LSS_FAIL(err, LSS_ERROR_DATA, "state must point to the default variance power");
    const uint32_t kind = family->flags & LSS_STRUCTURED;
    if ((kind & (kind - 1)) || ((family->flags & LSS_MARKER) && kind != LSS_HAZARD))
        return LSS_FAIL(err, LSS_ERROR_DATA, "its flags describe no one kind of response");
    if (!family->specialise != !(kind & (LSS_CATEGORIES | LSS_VECTOR)))
        return LSS_FAIL(err, LSS_ERROR_DATA, "specialise goes with LSS_CATEGORIES or LSS_VECTOR");
    if (kind == LSS_HAZARD && family->n_parameters < (family->flags & LSS_MARKER ? 3U : 2U))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "LSS_HAZARD needs two parameters, and LSS_MARKER three");
    lss_status status = LSS_OK;
    for (size_t k = 0; k < family->n_parameters && status == LSS_OK; k++)
        status = check_parameter(family, k, err);
    return status;
}

static lss_status check_names_are_free(const lss_registry *registry, const lss_family *family,
                                       lss_error *err)
{
    for (name_cursor cursor = {.family = family}; next_name(&cursor);) {
        const lss_family *holder = find(registry, cursor.name);
        if (holder)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "the name '%s' is already taken by family %s; choose another",
                            cursor.name, holder->name);
    }
    return LSS_OK;
}

/* A table from an earlier release is shorter, and one from a later release longer. */
static lss_status copy_table(const lss_family *family, lss_family *copy, lss_error *err)
{
    if (family->abi != LSS_FAMILY_ABI)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "a family has ABI version %u, but this release needs version %d; start its "
                        "table with LSS_FAMILY_HEADER and rebuild it against this <lss/family.h>",
                        family->abi, LSS_FAMILY_ABI);
    if (family->size < offsetof(lss_family, derivatives) || family->size % sizeof(void *) != 0)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "a family's table states a size of %u bytes, which cannot be right; start "
                        "it with LSS_FAMILY_HEADER",
                        family->size);
    *copy = (lss_family){0};
    memcpy(copy, family, family->size < sizeof *copy ? family->size : sizeof *copy);
    if (!is_name(copy->name))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "a family needs a name of 1 to %d letters, digits, '_', '.' or '-'",
                        NAME_SIZE - 1);
    return LSS_OK;
}

lss_status lss_registry_add(lss_registry *registry, const lss_family *family, lss_error *err)
{
    if (!family)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the family to add is NULL");
    lss_family copy;
    lss_status status = copy_table(family, &copy, err);
    if (status != LSS_OK)
        return status;
    status = check_table(&copy, err);
    if (status == LSS_OK)
        status = check_names_are_free(registry, &copy, err);
    if (status != LSS_OK) {
        lss_error_locate(err, "family %s", copy.name);
        return status;
    }
    lss_family *families =
        lss_arena_extend(&registry->arena, registry->families, registry->count, sizeof copy);
    if (!families)
        return LSS_OUT_OF_MEMORY(err);
    registry->families = families;
    families[registry->count++] = copy;
    return LSS_OK;
}

lss_status lss_registry_find(const lss_registry *registry, const char *name,
                             const lss_family **family, lss_error *err)
{
    *family = find(registry, name);
    if (*family)
        return LSS_OK;
    char guess[NAME_SIZE + 20] = "";
    lss_suggestion meant = {.word = name};
    for (size_t i = 0; i < registry->count; i++)
        for (name_cursor cursor = {.family = &registry->families[i]}; next_name(&cursor);) {
            lss_suggestion_offer(&meant, cursor.name);
            if (meant.best != cursor.name)
                continue;
            lss_format(guess, sizeof guess, " (did you mean %s?)", cursor.name);
            meant.best = guess;
        }
    return LSS_FAIL(err, LSS_ERROR_USAGE,
                    "there is no family '%s'%s; `lss families` lists them, and --plugin FILE.so "
                    "adds more",
                    name, guess);
}
