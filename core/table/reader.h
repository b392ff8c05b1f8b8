/* The inside of a reader, which opens its file at the first read and picks the format. */
#ifndef LSS_CORE_READER_H
#define LSS_CORE_READER_H

#include "core/table/delimited.h"

struct lss_reader {
    lss_arena arena;
    const char *path;
    lss_monitor monitor;
    lss_read_settings settings;
    bool started;
    lss_error failure; /**< After one, every further read gives it again. */
    lss_source *source;
    lss_delimited *text;
    lss_table *whole; /**< A Stata, SPSS or SAS file that is handed out in pieces. */
    size_t n_given;
    bool has_parts; /**< See core/table/parts.h. */
    size_t n_parts, n_opened;
    const char *const *parts;
    lss_reader *part; /**< Of the one that was opened last. */
};

/** lss_reader_create without a context. The monitor is copied. */
lss_status lss_reader_make(const lss_monitor *monitor, const char *path, lss_reader **reader,
                           lss_error *err);

/** lss_reader_select, for a column that is to be handed back as the file spells it. */
lss_status lss_reader_select_verbatim(lss_reader *reader, const char *name, lss_error *err);

/** That spelling of a column, as text; or the column itself, if the table has none. */
const lss_column *lss_table_verbatim(const lss_table *table, size_t column);

#endif
