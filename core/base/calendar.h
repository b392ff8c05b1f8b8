/* Dates, as days from 1970-01-01 in the Gregorian calendar. */
#ifndef LSS_CORE_CALENDAR_H
#define LSS_CORE_CALENDAR_H

#include <stdbool.h>

/** Every field counts from 1. */
typedef struct lss_calendar_day {
    int year, month, day, day_of_year;
} lss_calendar_day;

/** The first day of a month. Month 13 is the next January. */
int lss_month_start(int year, int month);

/** False outside the years 1 to 9999. */
bool lss_calendar_split(double days, lss_calendar_day *date);

#endif
