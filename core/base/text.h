/* Text that does not depend on the host's locale. */
#ifndef LSS_CORE_TEXT_H
#define LSS_CORE_TEXT_H

#include "core/base/error.h"

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>

/** snprintf in the C locale. Returns the length of the whole result. */
size_t lss_format(char *buffer, size_t size, const char *format, ...) LSS_PRINTF(3, 4);
size_t lss_format_list(char *buffer, size_t size, const char *format, va_list arguments)
    LSS_PRINTF(3, 0);

/** strtod in the C locale. */
double lss_text_to_double(const char *text, char **end);

/** Equality apart from the case of ASCII letters. */
bool lss_text_equal_fold(const char *a, const char *b);

/** Finds the name that a misspelt word probably meant: offer each candidate, then read `best`,
 *  which stays NULL if none is close. Start with `{.word = word}`. */
typedef struct lss_suggestion {
    const char *word, *best;
    size_t distance;
} lss_suggestion;

void lss_suggestion_offer(lss_suggestion *suggestion, const char *candidate);

/** A growing string. It starts zeroed and remembers a failure; `data` is released with free. */
typedef struct lss_buffer {
    char *data;
    size_t length, capacity;
    bool failed;
} lss_buffer;

void lss_buffer_append(lss_buffer *buffer, const char *bytes, size_t length);
void lss_buffer_format(lss_buffer *buffer, const char *format, ...) LSS_PRINTF(2, 3);

#endif
