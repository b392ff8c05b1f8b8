/* Tables: named columns of numbers or text. Data comes in as a table, and results leave as one. */
#ifndef LSS_TABLE_H
#define LSS_TABLE_H

#include <lss/context.h>
#include <lss/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdio.h>

typedef struct lss_table lss_table;
typedef struct lss_reader lss_reader;

/** Makes a table of `n_rows` rows and no columns. */
LSS_API lss_status lss_table_create(size_t n_rows, lss_table **table, lss_error *err);
LSS_API void lss_table_free(lss_table *table);

/** Adds a column without a copy: `values` must outlive the table. NaN is a gap. */
LSS_API lss_status lss_table_add_numbers(lss_table *table, const char *name, const double *values,
                                         lss_error *err);

/** Adds a column of UTF-8 text, which is copied. NULL is a gap. */
LSS_API lss_status lss_table_add_text(lss_table *table, const char *name, const char *const *values,
                                      lss_error *err);

/** A new table of the given rows, counted from 0, which may repeat. They keep their places in
 *  messages. */
LSS_API lss_status lss_table_take(const lss_table *table, size_t count, const size_t *rows,
                                  lss_table **result, lss_error *err);

LSS_API size_t lss_table_rows(const lss_table *table);
LSS_API size_t lss_table_columns(const lss_table *table);
LSS_API const char *lss_table_name(const lss_table *table, size_t column);

/** Finds a column by name, in another letter case too where that is unambiguous. */
LSS_API lss_status lss_table_find(const lss_table *table, const char *name, size_t *column,
                                  lss_error *err);

/** The values of a numeric column, owned by the table; NULL for a text column. */
LSS_API const double *lss_table_numbers(const lss_table *table, size_t column);

/** Whether a numeric column holds dates, as days from 1970-01-01. */
LSS_API bool lss_table_has_dates(const lss_table *table, size_t column);

/** One field of a text column, owned by the table; NULL for a gap or a numeric column. */
LSS_API const char *lss_table_text(const lss_table *table, size_t column, size_t row);

/** Why a column of a file cannot be read with confidence, with the line and the option that
 *  settles it; or NULL. Fitting and predicting fail with this message if they use the column. */
LSS_API const char *lss_table_doubt(const lss_table *table, size_t column);

/** Writes CSV whose numbers read back to the same doubles. A gap is an empty field. Text that a
 *  spreadsheet would run as a formula gets an apostrophe in front. */
LSS_API lss_status lss_table_write(const lss_table *table, FILE *stream, bool header,
                                   lss_error *err);

/** Reads a whole file with the default options. "-" is standard input. A pattern such as
 *  "part-*.csv" stands for the rows of all the files that it matches. */
LSS_API lss_status lss_table_read(const lss_context *context, const char *path, lss_table **table,
                                  lss_error *err);

/** Prepares to read a file, with options or in pieces. */
LSS_API lss_status lss_reader_create(const lss_context *context, const char *path,
                                     lss_reader **reader, lss_error *err);
LSS_API void lss_reader_free(lss_reader *reader);

/** Sets "sep", "decimal", "encoding", "skip", "na" or "date-format", before the first read. With
 *  "empty-rows" as "keep" in place of "skip", a row of empty fields is a row of gaps. */
LSS_API lss_status lss_reader_set(lss_reader *reader, const char *option, const char *value,
                                  lss_error *err);

/** Keeps only the columns named in such calls, which saves time and memory. A name that the file
 *  lacks is an error only when it is looked up. */
LSS_API lss_status lss_reader_select(lss_reader *reader, const char *name, lss_error *err);

/** Reads at most `max_rows` further rows, or all of them for 0. The first call always gives a
 *  table; later ones set it to NULL at the end of the file. */
LSS_API lss_status lss_reader_next(lss_reader *reader, size_t max_rows, lss_table **table,
                                   lss_error *err);

#endif
