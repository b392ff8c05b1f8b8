#include "terminal.h"

#include <string.h>

/* The length of the UTF-8 sequence at `bytes`, or 0 if there is none. */
static size_t sequence_length(const unsigned char *bytes, size_t available)
{
    if (bytes[0] < 0x80)
        return 1;
    const size_t length = bytes[0] >= 0xf0 ? 4 : bytes[0] >= 0xe0 ? 3 : 2;
    if (bytes[0] < 0xc2 || bytes[0] > 0xf4 || length > available)
        return 0;
    for (size_t i = 1; i < length; i++)
        if ((bytes[i] & 0xc0) != 0x80)
            return 0;
    /* The second byte rules out overlong forms, surrogates and code points past U+10FFFF. */
    const unsigned least = bytes[0] == 0xe0 ? 0xa0 : bytes[0] == 0xf0 ? 0x90 : 0x80;
    const unsigned most = bytes[0] == 0xed ? 0x9f : bytes[0] == 0xf4 ? 0x8f : 0xbf;
    return bytes[1] >= least && bytes[1] <= most ? length : 0;
}

static bool is_control(const unsigned char *sequence)
{
    const unsigned char first = sequence[0];
    return (first < ' ' && first != '\n' && first != '\t') || first == 0x7f ||
           (first == 0xc2 && sequence[1] < 0xa0);
}

size_t cli_spell_character(const char *text, size_t length, char spelling[CLI_SPELLING_SIZE])
{
    const unsigned char *bytes = (const unsigned char *)text;
    const size_t step = sequence_length(bytes, length);
    if (step == 0) {
        snprintf(spelling, CLI_SPELLING_SIZE, "\\x%02x", bytes[0]);
    } else if (is_control(bytes)) {
        snprintf(spelling, CLI_SPELLING_SIZE, "\\u%04x", bytes[step - 1]);
    } else {
        memcpy(spelling, text, step);
        spelling[step] = '\0';
    }
    return step > 0 ? step : 1;
}

void cli_write_safely(FILE *stream, const char *text, size_t length)
{
    size_t written = 0;
    for (size_t at = 0; at < length;) {
        char spelling[CLI_SPELLING_SIZE];
        const size_t step = cli_spell_character(text + at, length - at, spelling);
        if (spelling[0] != text[at]) {
            fwrite(text + written, 1, at - written, stream);
            fputs(spelling, stream);
            written = at + step;
        }
        at += step;
    }
    fwrite(text + written, 1, length - written, stream);
}
