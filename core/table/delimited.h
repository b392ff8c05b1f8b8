/* Reading delimited text, whole or in pieces. Beyond the result it needs a few megabytes. */
#ifndef LSS_CORE_DELIMITED_H
#define LSS_CORE_DELIMITED_H

#include "core/base/monitor.h"
#include "core/table/settings.h"
#include "core/table/source.h"
#include "core/table/table.h"

typedef struct lss_delimited lss_delimited;

/** Reads the header. The first three arguments must outlive the result, which is to be freed after
 *  a failure too. */
lss_status lss_delimited_open(lss_source *source, const lss_read_settings *settings,
                              const lss_monitor *monitor, lss_delimited **text, lss_error *err);
void lss_delimited_free(lss_delimited *text);

/** Fills an empty table with up to `max_rows` further rows. */
lss_status lss_delimited_read(lss_delimited *text, size_t max_rows, lss_table *table,
                              lss_error *err);

#endif
