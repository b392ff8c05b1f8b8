#include "core/optimizer/result.h"

void lss_result_free(lss_result *result)
{
    cJSON_Delete(result->details);
    lss_arena_free(&result->arena);
    *result = (lss_result){0};
}

cJSON *lss_result_add_section(lss_result *result, lss_json_writer *out, const char *name)
{
    if (!result->details)
        result->details = cJSON_CreateObject();
    return lss_json_add_object(out, result->details, name);
}
