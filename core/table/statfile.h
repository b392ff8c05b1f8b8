/* Stata, SPSS and SAS files, through ReadStat. */
#ifndef LSS_CORE_STATFILE_H
#define LSS_CORE_STATFILE_H

#include "core/table/settings.h"
#include "core/table/source.h"
#include "core/table/table.h"

/** Fills an empty table with the selected variables. Every kind of missing value is a gap. */
lss_status lss_statfile_read(lss_source *source, const lss_read_settings *settings,
                             lss_table *table, lss_error *err);

#endif
