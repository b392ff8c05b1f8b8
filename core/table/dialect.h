/* How a text file is laid out, as its first rows and the user's settings tell. */
#ifndef LSS_CORE_DIALECT_H
#define LSS_CORE_DIALECT_H

#include "core/table/settings.h"
#include "core/table/window.h"

typedef struct lss_dialect {
    char separator;
    char decimal; /**< 0 if the first rows do not show it. */
    size_t n_fields;
    size_t n_required;   /**< Unnamed fields at the end of a row may be left out. */
    const char **names;  /**< Of each field; "" where there is none. */
    const char *caption; /**< A field of the header that has no column below it, or NULL. */
    const char *header;  /**< Its bytes without the line ending, to know it when it repeats. */
    size_t header_length, header_line;
} lss_dialect;

/** Reads from the start of the text, and leaves the window below the header. */
lss_status lss_dialect_find(lss_window *window, const lss_read_settings *settings, lss_arena *arena,
                            lss_dialect *dialect, lss_error *err);

#endif
