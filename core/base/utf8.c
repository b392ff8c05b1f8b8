#include "core/base/utf8.h"

enum { STRAY = 0xDC00 };

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code <= 0xDFFF;
}

static size_t length_of(uint32_t code)
{
    return code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4;
}

size_t lss_utf8_decode(const char *text, uint32_t *code)
{
    const unsigned char *bytes = (const unsigned char *)text;
    *code = bytes[0];
    if (bytes[0] < 0x80)
        return 1;
    *code += STRAY;
    if (bytes[0] < 0xC0 || bytes[0] > 0xF4)
        return 1;
    const size_t length = bytes[0] < 0xE0 ? 2 : bytes[0] < 0xF0 ? 3 : 4;
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if (!lss_utf8_continues(text[i]))
            return 1;
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    if (length_of(value) != length || is_surrogate(value) || value > 0x10FFFF)
        return 1;
    *code = value;
    return length;
}

size_t lss_utf8_encode(uint32_t code, char bytes[4])
{
    if (code < 0x80 || (code >= STRAY + 0x80 && code <= STRAY + 0xFF)) {
        bytes[0] = (char)(code & 0xFF);
        return 1;
    }
    const size_t length = length_of(code);
    for (size_t i = length - 1; i > 0; i--, code >>= 6)
        bytes[i] = (char)(0x80 | (code & 0x3F));
    bytes[0] = (char)((0xFF00U >> length | code) & 0xFF);
    return length;
}

bool lss_is_printable(uint32_t code)
{
    const bool control = code < 0x20 || (code >= 0x7F && code < 0xA0);
    const bool layout = (code >= 0x2028 && code <= 0x202E) || (code >= 0x2066 && code <= 0x2069);
    return !control && !layout && !is_surrogate(code);
}
