#include "core/table/scanner.h"

#include "core/base/utf8.h"

#include <stdint.h>
#include <string.h>

enum { LONGEST_ACCENTED_RUN = 3 };

static bool is_blank(char c)
{
    return c == ' ' || c == '\t';
}

static const char *skip_padding(const char *p, char separator)
{
    while (*p == ' ' || (*p == '\t' && separator != '\t'))
        p++;
    return p;
}

static bool ends_field(char c, char separator)
{
    return c == separator || lss_ends_line(c) || (c == '\t' && separator == ' ');
}

/* Returns where the field ends, or NULL if the quote turns out to be an ordinary character. */
static const char *scan_quoted(lss_scanner *scanner, const char *quote, lss_field *field)
{
    size_t n_lines = 0;
    bool escaped = false;
    const char *p = quote + 1;
    for (; p < scanner->end && (*p != '"' || p[1] == '"'); p++) {
        n_lines += *p == '\n' || (*p == '\r' && p[1] != '\n');
        escaped |= *p == '"';
        p += *p == '"';
    }
    if (p >= scanner->end) {
        scanner->fault = LSS_QUOTE_OPEN;
        return NULL;
    }
    const char *after = scanner->separator == ' ' ? p + 1 : skip_padding(p + 1, scanner->separator);
    if (!ends_field(*after, scanner->separator)) {
        if (n_lines > 0)
            scanner->fault = LSS_QUOTE_STRAY;
        return NULL;
    }
    scanner->line += n_lines;
    *field = (lss_field){quote + 1, (size_t)(p - quote - 1), true, escaped};
    return after;
}

void lss_scan_line(lss_scanner *scanner)
{
    const char *p = scanner->at;
    while (!lss_ends_line(*p))
        p++;
    scanner->at = p;
    lss_scan_line_ending(scanner);
}

bool lss_scan_field(lss_scanner *scanner, lss_field *field)
{
    const char separator = scanner->separator, *start = skip_padding(scanner->at, separator);
    const char *p = *start == '"' ? scan_quoted(scanner, start, field) : NULL;
    if (!p) {
        for (p = start; !ends_field(*p, separator);)
            p++;
        *field = (lss_field){start, (size_t)(p - start), false, false};
    }
    for (; field->length > 0 && is_blank(*field->text); field->length--)
        field->text++;
    while (field->length > 0 && is_blank(field->text[field->length - 1]))
        field->length--;
    if (scanner->fault != LSS_QUOTES_SOUND)
        return false;
    scanner->at = separator == ' ' ? skip_padding(p, separator) : p;
    if (lss_ends_line(*scanner->at)) {
        lss_scan_line_ending(scanner);
        return false;
    }
    scanner->at += separator != ' ';
    return true;
}

/* Windows-1252 differs from Unicode only between 0x80 and 0x9F. */
static uint32_t from_windows(unsigned char byte)
{
    static const uint16_t differing[32] = {
        0x20AC, 0xFFFD, 0x201A, 0x0192, 0x201E, 0x2026, 0x2020, 0x2021, 0x02C6, 0x2030, 0x0160,
        0x2039, 0x0152, 0xFFFD, 0x017D, 0xFFFD, 0xFFFD, 0x2018, 0x2019, 0x201C, 0x201D, 0x2022,
        0x2013, 0x2014, 0x02DC, 0x2122, 0x0161, 0x203A, 0x0153, 0xFFFD, 0x017E, 0x0178};
    return byte >= 0x80 && byte < 0xA0 ? differing[byte - 0x80] : byte;
}

bool lss_field_decode(const lss_field *field, lss_buffer *buffer)
{
    enum { NO_BREAK_SPACE = 0xA0, ZERO_WIDTH_SPACE = 0x200B, BYTE_ORDER_MARK = 0xFEFF };
    size_t visible = 0, n_high = 0;
    bool any_stray = false, crowded = false;
    buffer->length = 0;
    lss_buffer_append(buffer, "", 0);
    for (size_t i = 0; i < field->length;) {
        uint32_t c;
        /* The ASCII byte that follows every field stops the decoder. */
        const size_t step = lss_utf8_decode(field->text + i, &c);
        n_high = c >= 0x80 ? n_high + step : 0;
        crowded |= n_high > LONGEST_ACCENTED_RUN;
        any_stray |= c >= 0x80 && step == 1;
        if (step == 1)
            c = from_windows((unsigned char)field->text[i]);
        i += step + (c == '"' && field->escaped);
        const bool padding =
            c == ' ' || c == NO_BREAK_SPACE || c == ZERO_WIDTH_SPACE || c == BYTE_ORDER_MARK;
        char bytes[4];
        if (!padding || visible > 0)
            lss_buffer_append(buffer, bytes, lss_utf8_encode(c == 0 ? 0xFFFD : c, bytes));
        visible = padding ? visible : buffer->length;
    }
    if (!buffer->failed) {
        buffer->length = visible;
        buffer->data[visible] = '\0';
    }
    return !(any_stray && crowded);
}
