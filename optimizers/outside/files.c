#include "optimizers/outside/files.h"

#include <stdlib.h>
#include <string.h>

lss_status lss_file_emit(lss_file_sink sink, const char *name, lss_buffer *text, lss_status status,
                         lss_error *err)
{
    if (status == LSS_OK)
        status =
            text->failed ? LSS_OUT_OF_MEMORY(err) : sink.write(sink.user, name, text->data, err);
    free(text->data);
    *text = (lss_buffer){0};
    return status;
}

void lss_write_for_row(lss_buffer *out, const char *code, const char *row)
{
    for (const char *at = strchr(code, '@'); at; code = at + 1, at = strchr(code, '@'))
        lss_buffer_format(out, "%.*s%s", (int)(at - code), code, row);
    lss_buffer_format(out, "%s", code);
}
