/* Reading the JSON summary, for its text. */
#ifndef LSS_API_MODEL_FIELDS_H
#define LSS_API_MODEL_FIELDS_H

#include "api/model/layout.h"
#include "core/base/json.h"

static inline const cJSON *lss_member(const cJSON *object, const char *key)
{
    return cJSON_GetObjectItemCaseSensitive(object, key);
}

/** NAN if there is none. */
static inline double lss_number_in(const cJSON *object, const char *key)
{
    return cJSON_GetNumberValue(lss_member(object, key));
}

/** "" if there is none. */
static inline const char *lss_text_in(const cJSON *object, const char *key)
{
    return lss_or_empty(cJSON_GetStringValue(lss_member(object, key)));
}

/** A plain value, or a list of them with commas between. */
const char *lss_summary_phrase(lss_page *page, const cJSON *item);

#endif
