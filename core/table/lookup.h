/* The part of a table that only this folder sees: its names, lines and growing arrays. */
#ifndef LSS_CORE_LOOKUP_H
#define LSS_CORE_LOOKUP_H

#include "core/table/dictionary.h"
#include "core/table/table.h"

/** From `row` up to the next run, rows lie `step` lines apart. A tidy file is a single run. */
typedef struct lss_line_run {
    size_t row, line, step;
} lss_line_run;

/** From `row` up to the next such entry, the rows come from this file. */
typedef struct lss_source_run {
    size_t row;
    const char *source;
} lss_source_run;

struct lss_table_lookup {
    lss_dictionary names;
    size_t *positions; /**< The first column of each name. */
    size_t n_unread;
    const char **unread; /**< The file's other columns, for suggestions. */
    bool has_lines;      /**< Otherwise the runs count rows. */
    size_t n_runs;
    lss_line_run *runs;
    size_t n_sources; /**< 0 unless the table was joined from parts. */
    lss_source_run *sources;
    size_t n_owned;
    void **owned;        /**< Arrays from malloc. */
    lss_table *verbatim; /**< Some of the columns again, as the file spells them; or NULL. Owned. */
};

/** Records the line of a row. Rows come in order. A failure shows in the table's arena. */
void lss_table_note_line(lss_table *table, size_t row, size_t line);
size_t lss_table_line(const lss_table *table, size_t row);

/** The same for the file of a row, in a table from several. */
void lss_table_note_source(lss_table *table, size_t row, const char *source);
const char *lss_table_source(const lss_table *table, size_t row);

/** Makes the table the owner of an array from malloc. On failure, which shows in the table's
 *  arena, the array is freed. */
void lss_table_own(lss_table *table, void *array);

/** Records a column of the file that was left out. A failure shows in the table's arena. */
void lss_table_note_unread(lss_table *table, const char *name);

#endif
