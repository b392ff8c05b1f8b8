/* UTF-8 that may be damaged. A stray byte b stands for the code 0xDC00 + b, which no character
 * has, so any bytes can be decoded and encoded again without loss. */
#ifndef LSS_CORE_UTF8_H
#define LSS_CORE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/** Whether a byte is one of the later ones of a character. */
static inline bool lss_utf8_continues(char byte)
{
    return ((unsigned char)byte & 0xC0) == 0x80;
}

/** Reads the first code of a terminated text, and returns its length in bytes. */
size_t lss_utf8_decode(const char *text, uint32_t *code);

/** Writes a code below 0x110000, and returns its length in bytes. */
size_t lss_utf8_encode(uint32_t code, char bytes[4]);

/** False for stray bytes, and for the characters that steer a terminal or reorder a line. */
bool lss_is_printable(uint32_t code);

#endif
