/* The outline of a text's first rows under one separator, and the row that is its header. */
#ifndef LSS_CORE_OUTLINE_H
#define LSS_CORE_OUTLINE_H

#include "core/table/scanner.h"

enum { LSS_OUTLINE_ROWS = 200 };

typedef struct lss_row_outline {
    const char *start;
    size_t line;
    size_t n_fields;
    size_t extent; /**< Up to the last field that is not empty. */
    size_t n_filled, n_numbers, n_words;
    lss_field first;
    bool after_blank;
} lss_row_outline;

typedef struct lss_outline {
    char separator;
    size_t n_rows; /**< Empty rows are left out. */
    lss_row_outline rows[LSS_OUTLINE_ROWS];
    size_t width;   /**< The usual number of fields. */
    size_t header;  /**< A position in `rows`. */
    size_t support; /**< The rows that speak for this separator; 0 if the header lacks it. */
} lss_outline;

/** With `titles`, the header may lie below lines that are no part of the table. */
void lss_outline_draw(lss_scanner scanner, bool titles, lss_outline *outline);

#endif
