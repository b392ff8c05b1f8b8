#include "core/cluster/texts.h"

#include "core/base/text.h"

#include <stdlib.h>
#include <string.h>

lss_status lss_cluster_unite(lss_cluster *cluster, size_t count, const char *const *texts,
                             lss_arena *arena, lss_dictionary *all, lss_error *err)
{
    lss_arena scratch = {0};
    lss_buffer own = {0};
    for (size_t j = 0; j < count; j++)
        lss_buffer_append(&own, texts[j], strlen(texts[j]) + 1);
    lss_bytes bytes = {own.data, own.length};
    const lss_status status =
        own.failed ? LSS_OUT_OF_MEMORY(err) : lss_cluster_gather(cluster, &bytes, &scratch, err);
    for (size_t at = 0; status == LSS_OK && at < bytes.size;) {
        const char *text = (const char *)bytes.data + at;
        lss_dictionary_add(all, arena, text, strlen(text));
        at += strlen(text) + 1;
    }
    free(own.data);
    lss_arena_free(&scratch);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}
