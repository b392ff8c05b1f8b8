#include "core/table/window.h"

#include "core/base/limits.h"
#include "core/table/sixteen.h"

#include <stdlib.h>
#include <string.h>

enum { STEP = 1 << 20, LARGEST_STEP = 1 << 22, FAIR_ROWS = 32 };
enum { PADDING = LSS_LOOKAHEAD + 2, LONGEST_CHARACTER = 16, END_OF_FILE_MARK = 0x1A };

/* A carriage return in the last byte may yet be followed by a line feed. */
static size_t end_of_whole_lines(const char *bytes, size_t length)
{
    size_t end = length - (length > 0 && bytes[length - 1] == '\r');
    while (end > 0 && bytes[end - 1] != '\n' && bytes[end - 1] != '\r')
        end--;
    return end;
}

static void finish_last_line(lss_window *window)
{
    window->length -= window->length > 0 && window->bytes[window->length - 1] == END_OF_FILE_MARK;
    if (window->length > 0 && window->bytes[window->length - 1] != '\n')
        window->bytes[window->length++] = '\n';
}

static size_t step_of(const lss_window *window)
{
    const size_t length = lss_source_length(window->source);
    if (length > 0 && length < STEP)
        return length + LONGEST_CHARACTER + 1;
    size_t step = STEP;
    while (step < LARGEST_STEP && step < FAIR_ROWS * window->row_length)
        step *= 2;
    return step;
}

lss_status lss_window_advance(lss_window *window, lss_error *err)
{
    const size_t kept = window->length - window->start;
    if (kept >= LSS_MAX_ROW_LENGTH)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s, line %zu: the row is longer than the limit of %d MB. Is a closing "
                        "quote missing?",
                        lss_source_name(window->source), window->line, LSS_MAX_ROW_LENGTH >> 20);
    const size_t step = step_of(window);
    const size_t wanted = kept + (kept > step ? kept : step);
    if (kept > 0)
        memmove(window->bytes, window->bytes + window->start, kept);
    window->start = window->end = 0;
    window->length = kept;
    if (wanted + PADDING > window->capacity) {
        char *bytes = realloc(window->bytes, wanted + PADDING);
        if (!bytes)
            return LSS_OUT_OF_MEMORY(err);
        window->bytes = bytes;
        window->capacity = wanted + PADDING;
    }
    while (!window->last && window->length + LONGEST_CHARACTER < wanted) {
        size_t count = 0;
        const lss_status status = lss_source_read(window->source, window->bytes + window->length,
                                                  wanted - window->length, &count, err);
        if (status != LSS_OK)
            return status;
        window->length += count;
        window->last = count == 0;
    }
    if (window->last)
        finish_last_line(window);
    memset(window->bytes + window->length, 0, PADDING - 1);
    window->end = end_of_whole_lines(window->bytes, window->length);
    return LSS_OK;
}
