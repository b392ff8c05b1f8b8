/* Doubles as text, exactly and in any locale. */
#ifndef LSS_CORE_NUMBER_H
#define LSS_CORE_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

enum { LSS_NUMBER_SIZE = 32 };

/** Writes short text that reads back to the same double, and returns its length. */
size_t lss_number_format(double value, char text[LSS_NUMBER_SIZE]);

/** Reads a decimal number that fills all `length` bytes, correctly rounded. */
bool lss_number_parse(const char *text, size_t length, double *value);

#endif
