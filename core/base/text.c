#include "core/base/text.h"

#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Switches this thread alone to the C locale, and returns the one to go back to. */
static locale_t enter_c_locale(void)
{
    const locale_t c = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    return c ? uselocale(c) : (locale_t)0;
}

static void leave_c_locale(locale_t previous)
{
    if (previous)
        freelocale(uselocale(previous));
}

size_t lss_format_list(char *buffer, size_t size, const char *format, va_list arguments)
{
    const locale_t previous = enter_c_locale();
    const int length = vsnprintf(buffer, size, format, arguments);
    leave_c_locale(previous);
    return length > 0 ? (size_t)length : 0;
}

size_t lss_format(char *buffer, size_t size, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = lss_format_list(buffer, size, format, arguments);
    va_end(arguments);
    return length;
}

double lss_text_to_double(const char *text, char **end)
{
    const locale_t previous = enter_c_locale();
    const double value = strtod(text, end);
    leave_c_locale(previous);
    return value;
}

static int fold(char c)
{
    return c >= 'A' && c <= 'Z' ? c - 'A' + 'a' : c;
}

bool lss_text_equal_fold(const char *a, const char *b)
{
    while (*a && fold(*a) == fold(*b)) {
        a++;
        b++;
    }
    return *a == *b;
}

enum { LONGEST_WORD = 63 };

static size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Insertions, deletions, changes and swaps of neighbours, whatever the letter case. */
static size_t edit_distance(const char *a, size_t n, const char *b, size_t m)
{
    size_t d[3][LONGEST_WORD + 1] = {{0}};
    for (size_t j = 0; j <= m; j++)
        d[0][j] = j;
    for (size_t i = 1; i <= n; i++) {
        size_t *row = d[i % 3];
        const size_t *above = d[(i + 2) % 3], *two_above = d[(i + 1) % 3];
        row[0] = i;
        for (size_t j = 1; j <= m; j++) {
            const size_t change = above[j - 1] + (fold(a[i - 1]) != fold(b[j - 1]));
            row[j] = smaller(change, smaller(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = smaller(row[j], two_above[j - 2] + 1);
        }
    }
    return d[n % 3][m];
}

void lss_suggestion_offer(lss_suggestion *suggestion, const char *candidate)
{
    const size_t n = strlen(suggestion->word), m = strlen(candidate);
    if (n > LONGEST_WORD || m > LONGEST_WORD)
        return;
    const size_t distance = edit_distance(suggestion->word, n, candidate, m);
    const bool close = distance <= 1 + n / 4 && distance < n;
    if (close && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = candidate;
        suggestion->distance = distance;
    }
}

/* Makes room for `length` more bytes and the terminator. */
static bool reserve(lss_buffer *buffer, size_t length)
{
    if (!buffer->failed && buffer->length + length >= buffer->capacity) {
        const size_t capacity = 2 * (buffer->length + length) + 64;
        char *data = realloc(buffer->data, capacity);
        buffer->failed = !data;
        if (data) {
            buffer->data = data;
            buffer->capacity = capacity;
        }
    }
    return !buffer->failed;
}

void lss_buffer_append(lss_buffer *buffer, const char *bytes, size_t length)
{
    if (!reserve(buffer, length))
        return;
    if (length > 0)
        memcpy(buffer->data + buffer->length, bytes, length);
    buffer->length += length;
    buffer->data[buffer->length] = '\0';
}

void lss_buffer_format(lss_buffer *buffer, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t length = lss_format_list(NULL, 0, format, arguments);
    va_end(arguments);
    if (!reserve(buffer, length))
        return;
    va_start(arguments, format);
    buffer->length += lss_format_list(buffer->data + buffer->length, length + 1, format, arguments);
    va_end(arguments);
}
