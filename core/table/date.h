/* Dates in their usual spellings, as days from 1970-01-01 in the Gregorian calendar. */
#ifndef LSS_CORE_DATE_H
#define LSS_CORE_DATE_H

#include "core/base/number.h"

typedef enum lss_date_order { LSS_DAY_FIRST, LSS_MONTH_FIRST, LSS_YEAR_FIRST } lss_date_order;

/** Reads a date and an optional time, which becomes a fraction of the day. `order` matters only
 *  where the spelling leaves it open, as 03/04/2020 does. */
bool lss_date_parse(const char *text, lss_date_order order, double *days);

/** Writes 2020-04-03, or 2020-04-03 12:30:00, and returns the length. */
size_t lss_date_format(double days, char text[LSS_NUMBER_SIZE]);

#endif
