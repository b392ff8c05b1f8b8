/* Quick ways through the commonest fields. Each returns where the field ends, or NULL to leave it
 * to the scanner and lss_number_parse, their plain twins. The text ends with a line ending, and
 * LSS_LOOKAHEAD bytes past it may be looked at. */
#ifndef LSS_CORE_PLAIN_H
#define LSS_CORE_PLAIN_H

#include "core/base/number.h"
#include "core/table/scanner.h"
#include "core/table/sixteen.h"

#include <endian.h>
#include <string.h>

#define LSS_EACH_BYTE(value) (UINT64_C(0x0101010101010101) * (value))

static inline const char *lss_add_digits(const char *p, uint64_t *digits)
{
    for (; lss_is_digit(*p); p++)
        *digits = 10 * *digits + (uint64_t)(*p - '0');
    return p;
}

/** The same, with the first eight digits in one word: neighbours join into pairs, fours and eight.
 */
static inline const char *lss_add_many_digits(const char *p, uint64_t *digits)
{
    static const uint32_t tens[] = {1, 10, 100, 1000, 10000, 100000, 1000000, 10000000, 100000000};
    uint64_t word;
    memcpy(&word, p, sizeof word);
    word = le64toh(word) ^ LSS_EACH_BYTE('0');
    const uint64_t others = (word | (word + LSS_EACH_BYTE(6))) & LSS_EACH_BYTE(0xF0);
    const int count = others ? __builtin_ctzll(others) / 8 : 8;
    if (count == 0)
        return p;
    word <<= 64 - 8 * count;
    word = (10 * word + (word >> 8)) & UINT64_C(0x00FF00FF00FF00FF);
    word = (100 * word + (word >> 16)) & UINT64_C(0x0000FFFF0000FFFF);
    word = (10000 * word + (word >> 32)) & UINT64_C(0x00000000FFFFFFFF);
    *digits = tens[count] * *digits + word;
    return count < 8 ? p + count : lss_add_digits(p + 8, digits);
}

/** An optional minus, up to 19 digits with an optional mark, and an exponent such as e-05. */
static inline const char *lss_plain_number(const char *p, char mark, double *value)
{
    const char *end = lss_short_number(p, mark, value);
    if (end)
        return end;
    static const double signs[] = {1, -1};
    const bool negative = *p == '-';
    const char *first = p + negative;
    uint64_t digits = 0;
    p = lss_add_digits(first, &digits);
    const ptrdiff_t n_whole = p - first;
    if (n_whole == 0 || n_whole > 15)
        return NULL;
    if (*p != mark) {
        *value = signs[negative] * (double)(int64_t)digits;
        return p;
    }
    const char *fraction = p + 1;
    p = lss_add_many_digits(fraction, &digits);
    ptrdiff_t exponent = fraction - p;
    if (n_whole - exponent > 19)
        return NULL;
    if ((*p | 0x20) == 'e' && (p[1] == '-' || p[1] == '+') && lss_is_digit(p[2]) &&
        lss_is_digit(p[3])) {
        const int power = 10 * (p[2] - '0') + (p[3] - '0');
        exponent += p[1] == '-' ? -power : power;
        p += 4;
    }
    *value = signs[negative] * lss_number_scale(digits, (int)exponent);
    return p;
}

/** A short text on one line, not empty, without padding and without quotes inside. */
static inline const char *lss_plain_text(const char *p, char separator, lss_field *field)
{
    enum { LONGEST = 1024 };
    const bool quoted = *p == '"';
    const char *start = p + quoted;
    char stop = separator;
    if (quoted)
        stop = '"';
    p = lss_find_stop(start, stop);
    if (p == start || p - start > LONGEST || *start == ' ' || p[-1] == ' ' || (quoted && *p != '"'))
        return NULL;
    *field = (lss_field){.text = start, .length = (size_t)(p - start), .quoted = quoted};
    return p + quoted;
}

#endif
