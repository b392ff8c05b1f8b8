/* Numbers and truth values as people and spreadsheets write them. */
#ifndef LSS_CORE_SPELLING_H
#define LSS_CORE_SPELLING_H

#include <stdbool.h>
#include <stddef.h>

/** Reads a number with the given decimal mark. It may have thousands separators, a currency sign,
 *  a percent sign or the typographic minus, or be Inf. */
bool lss_spelt_number(const char *text, size_t length, char decimal, double *value);

/** Whether this is a number with a unit or with a sign that is not read: 12 kg, 1.5m, (3), 3-. */
bool lss_is_adorned_number(const char *text);

/** Reads true or false, in any letter case, as 1 or 0. */
bool lss_spelt_flag(const char *text, double *value);

/** Whether this is a whole number of more digits than a double is sure to keep. */
bool lss_is_long_integer(const char *text, size_t length);

/** Changes the ASCII capitals. */
void lss_lower_case(char *text);

#endif
