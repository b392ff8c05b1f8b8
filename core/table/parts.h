/* A table that lies in several files, its parts, which a pattern such as part-*.csv names. */
#ifndef LSS_CORE_PARTS_H
#define LSS_CORE_PARTS_H

#include "core/table/reader.h"

/** Whether a path has a wildcard, and is not itself the name of a file. */
bool lss_is_pattern(const char *path);

/** Reads the reader's next rows from its parts, in the order of their names. A piece never spans
 *  two parts. With `max_rows` of SIZE_MAX they are all joined; in a cluster, each rank then joins a
 *  run of them, and the tables of all ranks have the same columns, of the same types. */
lss_status lss_parts_read(lss_reader *reader, size_t max_rows, lss_table **table, lss_error *err);

#endif
