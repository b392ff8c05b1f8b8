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
double lss_number_scale(uint64_t digits, int exponent);

static inline bool lss_is_digit(char c)
{
    return c >= '0' && c <= '9';
}

#endif
