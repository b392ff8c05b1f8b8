#include "core/frame/calendar.h"

#include <math.h>

/* To the first of the month, which may be 13, from 1970-01-01. */
static int days_to(int year, int month)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    const int leap_year = month > 2 ? year : year - 1; /* The last that can have had a leap day. */
    const int leap_days = leap_year / 4 - leap_year / 100 + leap_year / 400;
    return 365 * (year - 1) + leap_days + before[month - 1] - 719162;
}

bool lss_calendar_split(double days, lss_calendar_day *date)
{
    if (!(days >= days_to(1, 1) && days < days_to(10000, 1)))
        return false;
    const int whole = (int)floor(days);
    int year = 1971 + (int)floor(days / 365.2425), month = 12;
    while (days_to(year, 1) > whole)
        year--;
    while (month > 1 && days_to(year, month) > whole)
        month--;
    *date = (lss_calendar_day){year, month, whole - days_to(year, month) + 1,
                               whole - days_to(year, 1) + 1};
    return true;
}
