/* Doubles as text, exactly and in any locale. */
#ifndef LSS_CORE_NUMBER_H
#define LSS_CORE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { LSS_NUMBER_SIZE = 32 };

/** Writes short text that reads back to the same double, and returns its length. Values that are
 *  not finite are "NaN", "Inf" and "-Inf". */
size_t lss_number_format(double value, char text[LSS_NUMBER_SIZE]);

/** Reads a finite decimal number that fills all `length` bytes, correctly rounded. */
bool lss_number_parse(const char *text, size_t length, double *value);

/** The double nearest to digits * 10^exponent. */
double lss_number_scale_any(uint64_t digits, int exponent);

/** The same, and quick where both are doubles, so that their quotient is rounded only once. */
static inline double lss_number_scale(uint64_t digits, int exponent)
{
    static const double tens[] = {1e0,  1e1,  1e2,  1e3,  1e4,  1e5,  1e6,  1e7,
                                  1e8,  1e9,  1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
                                  1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22};
    if (digits <= UINT64_C(1) << 53 && exponent <= 0 && exponent >= -22)
        return (double)(int64_t)digits / tens[-exponent];
    return lss_number_scale_any(digits, exponent);
}

static inline bool lss_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
