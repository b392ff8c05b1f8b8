/* The bytes of a file or of standard input, with gzip undone and UTF-16 or a named encoding turned
 * into UTF-8. Memory does not grow with the file. */
#ifndef LSS_CORE_SOURCE_H
#define LSS_CORE_SOURCE_H

#include "core/base/error.h"

#include <stddef.h>
#include <stdio.h>

typedef struct lss_source lss_source;

typedef enum lss_file_format {
    LSS_FORMAT_TEXT,
    LSS_FORMAT_JSON,
    LSS_FORMAT_STATA,
    LSS_FORMAT_SPSS,
    LSS_FORMAT_SPSS_PORTABLE,
    LSS_FORMAT_SAS,
    LSS_FORMAT_SAS_TRANSPORT
} lss_file_format;

/** Opens `path`, which must outlive the source; "-" is standard input. `encoding` is a name that
 *  iconv knows, or NULL. Workbooks, archives and other binary files are refused with advice. */
lss_status lss_source_open(const char *path, const char *encoding, lss_source **source,
                           lss_error *err);
void lss_source_close(lss_source *source);

/** The path, or "standard input". */
const char *lss_source_name(const lss_source *source);
lss_file_format lss_source_format(const lss_source *source);

/** Reads up to `size` bytes of text, and none only at its end. `size` is at least 4. */
lss_status lss_source_read(lss_source *source, char *bytes, size_t size, size_t *count,
                           lss_error *err);

/** Decompresses ahead, as a job for a spare thread. A failure waits for the next read. */
void lss_source_prefetch(lss_source *source);

/** The length of the text, or 0 if that is not known beforehand. */
size_t lss_source_length(const lss_source *source);

/** The share of the file that has been read, or -1 if its size is unknown. */
double lss_source_progress(const lss_source *source);

/** The whole content as a stream that can seek, owned by the source, in place of reading it. */
lss_status lss_source_seekable(lss_source *source, FILE **stream, lss_error *err);

#endif
