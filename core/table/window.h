/* A window that moves through a text, and always ends with a whole line. */
#ifndef LSS_CORE_WINDOW_H
#define LSS_CORE_WINDOW_H

#include "core/table/source.h"

#include <stdbool.h>

/** Start with `{.source = source, .line = 1}`; `bytes` is released with free. */
typedef struct lss_window {
    lss_source *source;
    char *bytes;
    size_t capacity;
    size_t row_length; /**< A guess, so that a window holds a fair number of long rows. */
    size_t start, end; /**< The unread whole lines. Eight bytes past `end` may be looked at. */
    size_t length;     /**< Including the incomplete line that follows. */
    size_t line;       /**< The number of the line at `start`. */
    bool last;         /**< The text ends with this window. */
} lss_window;

/** Drops what lies before `start` and reads on: one to four megabytes, or as much again as is kept.
 */
lss_status lss_window_advance(lss_window *window, lss_error *err);

#endif
