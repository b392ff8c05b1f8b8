/* Reading files with a context's threads and callbacks. */
#include "api/context.h"
#include "core/table/reader.h"

lss_status lss_reader_create(const lss_context *context, const char *path, lss_reader **reader,
                             lss_error *err)
{
    if (reader)
        *reader = NULL;
    if (!context || !path || !reader)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "reading needs a context, a path and a result");
    return lss_reader_make(&context->monitor, path, reader, err);
}

lss_status lss_table_read(const lss_context *context, const char *path, lss_table **table,
                          lss_error *err)
{
    if (table)
        *table = NULL;
    lss_reader *reader = NULL;
    lss_status status = lss_reader_create(context, path, &reader, err);
    if (status == LSS_OK)
        status = lss_reader_next(reader, 0, table, err);
    lss_reader_free(reader);
    return status;
}
