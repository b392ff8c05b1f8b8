/* The inside of a table. */
#ifndef LSS_CORE_TABLE_H
#define LSS_CORE_TABLE_H

#include "core/base/arena.h"

#include <lss/table.h>

#include <stdint.h>

#define LSS_GAP UINT32_MAX

typedef enum lss_column_type {
    LSS_COLUMN_NUMBERS, /**< true and false are 1 and 0. */
    LSS_COLUMN_DATES,   /**< Numbers that count the days from 1970-01-01. */
    LSS_COLUMN_TEXT
} lss_column_type;

typedef struct lss_column {
    const char *name;
    lss_column_type type;
    const double *numbers; /**< NaN is a gap. NULL for text. */
    const uint32_t *codes; /**< Text: a position in `texts`, or LSS_GAP. */
    size_t n_texts;
    const char *const *texts; /**< Distinct, in no set order. */
    bool ordered;             /**< Unless they are value labels, in the order of their values. */
    /** Why the column cannot be read with confidence, with the line and the option that settles
     *  it; or NULL. It is an error only for whoever uses the column. */
    const char *doubt;
    /** The doubt is only whether this text column was meant as numbers or dates, so it does not
     *  concern a user who asks for a factor. */
    bool sound_as_factor;
} lss_column;

struct lss_table {
    lss_arena arena;
    const char *source; /**< The file's name, or NULL. */
    size_t n_rows, n_columns;
    lss_column *columns;
    struct lss_table_lookup *lookup; /**< Names and line numbers; private to this folder. */
    struct lss_cluster *cluster; /**< During a fit: the ranks that have the other rows; or NULL. */
};

/** Adds a column as it is, with a copy of its name. Its arrays must outlive the table. */
lss_status lss_table_add_column(lss_table *table, const lss_column *column, lss_error *err);

/** Adds a numeric column that the table owns, full of gaps, for the caller to fill. Returns NULL
 *  on failure, which shows in the table's arena. */
double *lss_table_new_numbers(lss_table *table, const char *name);

/** "rent.csv, line 212", or "row 211" for a table that came from no file. */
typedef struct lss_place {
    char text[320];
} lss_place;

lss_place lss_table_place(const lss_table *table, size_t row);

#endif
