/* 10^k = 5^k 2^k, and 5^k fits 64 bits up to k = 27. So for numbers of everyday size both
 * conversions are exact in 128-bit integers. The C library does the rest, more slowly. */
#include "core/base/number.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

__extension__ typedef unsigned __int128 wide;

enum {
    MAX_FIVES = 27,
    MAX_WORD_DIGITS = 19,
    MAX_DECIDING_DIGITS = 770, /**< A tie between two doubles has no more digits than this. */
    MAX_EXPONENT = 100000000
};

static uint64_t power_of_five(int k)
{
    uint64_t power = 1;
    for (uint64_t square = 5; k > 0; k >>= 1, square *= square)
        power *= k & 1 ? square : 1;
    return power;
}

double lss_number_scale_any(uint64_t digits, int exponent)
{
    if (digits == 0)
        return 0;
    if (exponent >= 0 && exponent <= MAX_FIVES)
        return ldexp((double)((wide)digits * power_of_five(exponent)), exponent);
    if (exponent < 0 && exponent >= -MAX_FIVES) {
        /* The quotient has 62 or 63 bits, and its last one records a remainder. */
        const uint64_t divisor = power_of_five(-exponent);
        const int shift = 62 + __builtin_clzll(digits) - __builtin_clzll(divisor);
        const wide dividend = (wide)digits << shift;
        const uint64_t quotient = (uint64_t)(dividend / divisor);
        const bool inexact = (wide)quotient * divisor != dividend;
        return ldexp((double)(int64_t)(quotient | inexact), exponent - shift);
    }
    char text[48];
    lss_format(text, sizeof text, "%llue%d", (unsigned long long)digits, exponent);
    return lss_text_to_double(text, NULL);
}

/* The significant digits of a number, which is their value as an integer times 10^exponent. */
typedef struct decimal {
    char digits[MAX_DECIDING_DIGITS + 24];
    size_t count;
    long exponent;
} decimal;

/* Returns the end of the digits and their point, or NULL if there is no digit. */
static const char *read_digits(const char *p, const char *end, decimal *number)
{
    bool after_point = false, any = false;
    for (; p < end && (lss_is_digit(*p) || (*p == '.' && !after_point)); p++) {
        if (*p == '.') {
            after_point = true;
            continue;
        }
        any = true;
        number->exponent -= after_point;
        if (number->count == MAX_DECIDING_DIGITS) {
            number->exponent++;
            if (*p != '0')
                number->digits[number->count - 1] = '1';
        } else if (number->count > 0 || *p != '0') {
            number->digits[number->count++] = *p;
        }
    }
    return any ? p : NULL;
}

static bool read_exponent(const char *p, const char *end, decimal *number)
{
    if (*p != 'e' && *p != 'E')
        return false;
    const bool negative = ++p < end && *p == '-';
    p += p < end && (*p == '-' || *p == '+');
    const char *first = p;
    long exponent = 0;
    for (; p < end && lss_is_digit(*p); p++)
        if (exponent < MAX_EXPONENT)
            exponent = 10 * exponent + (*p - '0');
    number->exponent += negative ? -exponent : exponent;
    return p > first && p == end;
}

static double decimal_value(decimal *number)
{
    if (number->count > MAX_WORD_DIGITS) {
        lss_format(number->digits + number->count, sizeof number->digits - number->count, "e%ld",
                   number->exponent);
        return lss_text_to_double(number->digits, NULL);
    }
    uint64_t digits = 0;
    for (size_t i = 0; i < number->count; i++)
        digits = 10 * digits + (uint64_t)(number->digits[i] - '0');
    return lss_number_scale(digits, number->exponent < -1000  ? -1000
                                    : number->exponent > 1000 ? 1000
                                                              : (int)number->exponent);
}

bool lss_number_parse(const char *text, size_t length, double *value)
{
    if (length == 0)
        return false;
    const char *end = text + length;
    decimal number;
    number.count = 0;
    number.exponent = 0;
    const char *p = read_digits(text + (*text == '-' || *text == '+'), end, &number);
    if (!p || (p < end && !read_exponent(p, end, &number)))
        return false;
    const double size = decimal_value(&number);
    if (!isfinite(size))
        return false;
    *value = *text == '-' ? -size : size;
    return true;
}

/* The fewest digits d for which d 10^exponent rounds to `value`, a fraction in [1e-10, 2^52).
 * Scaled to 17 digits, the integers in (low, high] are those that round to it. */
static uint64_t shortest_digits(double value, int *exponent)
{
    uint64_t bits;
    memcpy(&bits, &value, sizeof bits);
    const uint64_t hidden = UINT64_C(1) << 52, mantissa = hidden | (bits & (hidden - 1));
    const int twos = (int)(bits >> 52) - 1023;
    const int decade = (twos * 1233 + 100 * 4096) / 4096 - 100; /* floor(log10(2^twos)) */
    const int scale = 16 - decade, shift = 54 - twos - scale;
    const wide unit = power_of_five(scale), exact = unit * (mantissa << 2);
    uint64_t low = (uint64_t)((exact - (mantissa == hidden ? unit : 2 * unit)) >> shift);
    uint64_t high = (uint64_t)((exact + 2 * unit - 1) >> shift);
    uint64_t twice = (uint64_t)(exact >> (shift - 1));
    for (*exponent = -scale; high / 10 > low / 10; ++*exponent) {
        low /= 10;
        high /= 10;
        twice /= 10;
    }
    const uint64_t nearest = (twice + 1) / 2;
    return nearest <= low ? low + 1 : nearest > high ? high : nearest;
}

/* Writes the digits so that they stop at `end`, and returns where they start. */
static char *write_backwards(uint64_t digits, char *end)
{
    for (; digits >= 100; digits /= 100) {
        const unsigned pair = (unsigned)(digits % 100);
        *--end = (char)('0' + pair % 10);
        *--end = (char)('0' + pair / 10);
    }
    *--end = (char)('0' + digits % 10);
    if (digits >= 10)
        *--end = (char)('0' + digits / 10);
    return end;
}

/* Lays out digits * 10^exponent as %g does, for -100 < exponent <= 0, and returns the end. */
static char *write_decimal(uint64_t digits, int exponent, char *out)
{
    char buffer[24], *end = buffer + sizeof buffer;
    const char *first = write_backwards(digits, end);
    const int count = (int)(end - first), point = count + exponent;
    if (point <= 0 && point > -4) {
        out = mempcpy(out, "0.000", (size_t)(2 - point));
        return mempcpy(out, first, (size_t)count);
    }
    const int leading = point > 0 ? point : 1;
    out = mempcpy(out, first, (size_t)leading);
    if (leading < count) {
        *out++ = '.';
        out = mempcpy(out, first + leading, (size_t)(count - leading));
    }
    if (point <= 0) {
        const char tail[] = {'e', '-', (char)('0' + (1 - point) / 10),
                             (char)('0' + (1 - point) % 10)};
        out = mempcpy(out, tail, sizeof tail);
    }
    return out;
}

static size_t format_extreme(double value, char text[LSS_NUMBER_SIZE])
{
    if (!isfinite(value))
        return lss_format(text, LSS_NUMBER_SIZE, "%s",
                          isnan(value) ? "NaN" : (value > 0 ? "Inf" : "-Inf"));
    const size_t length = lss_format(text, LSS_NUMBER_SIZE, "%.15g", value);
    if (lss_text_to_double(text, NULL) == value)
        return length;
    return lss_format(text, LSS_NUMBER_SIZE, "%.17g", value);
}

size_t lss_number_format(double value, char text[LSS_NUMBER_SIZE])
{
    const double size = fabs(value);
    if (!(size <= 0x1p53) || (size < 1e-10 && size > 0))
        return format_extreme(value, text);
    int exponent = 0;
    uint64_t digits = (uint64_t)(int64_t)size;
    if ((double)(int64_t)digits != size)
        digits = shortest_digits(size, &exponent);
    text[0] = '-';
    char *end = write_decimal(digits, exponent, text + (signbit(value) != 0));
    *end = '\0';
    return (size_t)(end - text);
}
