#include "core/optimizer/result.h"

void lss_result_free(lss_result *result)
{
    cJSON_Delete(result->details);
    lss_arena_free(&result->arena);
    *result = (lss_result){0};
}
