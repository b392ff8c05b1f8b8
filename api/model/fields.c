#include "api/model/fields.h"

#include <stdlib.h>

enum { MAX_LISTED = 200 };

const char *lss_summary_phrase(lss_page *page, const cJSON *item)
{
    if (cJSON_IsString(item))
        return item->valuestring;
    if (cJSON_IsNumber(item))
        return lss_page_number(page, item->valuedouble);
    if (cJSON_IsBool(item))
        return cJSON_IsTrue(item) ? "yes" : "no";
    lss_buffer list = {0};
    const cJSON *entry = item ? item->child : NULL;
    for (int i = 0; entry && i < MAX_LISTED; entry = entry->next, i++)
        lss_buffer_format(&list, "%s%s", i > 0 ? ", " : "", lss_summary_phrase(page, entry));
    if (entry)
        lss_buffer_format(&list, " and %d more", cJSON_GetArraySize(item) - MAX_LISTED);
    const char *phrase = LSS_PHRASE(page, "%s", lss_or_empty(list.data));
    page->arena.failed |= list.failed;
    free(list.data);
    return phrase;
}
