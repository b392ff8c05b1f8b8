#include "core/base/calendar.h"

#include <math.h>

int lss_month_start(int year, int month)
{
    static const int before[] = {0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365};
    const int leap_year = month > 2 ? year : year - 1; /* The last that can have had a leap day. */
    const int leap_days = leap_year / 4 - leap_year / 100 + leap_year / 400;
    return 365 * (year - 1) + leap_days + before[month - 1] - 719162;
}

bool lss_calendar_split(double days, lss_calendar_day *date)
{
    if (!(days >= lss_month_start(1, 1) && days < lss_month_start(10000, 1)))
        return false;
    const int whole = (int)floor(days);
    int year = 1971 + (int)floor(days / 365.2425), month = 12;
    while (lss_month_start(year, 1) > whole)
        year--;
    while (month > 1 && lss_month_start(year, month) > whole)
        month--;
    *date = (lss_calendar_day){year, month, whole - lss_month_start(year, month) + 1,
                               whole - lss_month_start(year, 1) + 1};
    return true;
}
