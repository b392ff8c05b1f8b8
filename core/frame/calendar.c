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

bool lss_calendar_parse(const char *text, double *days)
{
    int fields[3] = {0}, field = 0;
    for (const char *pattern = "0000-00-00"; *pattern; pattern++, text++) {
        if (*pattern == '-' ? *text != '-' : *text < '0' || *text > '9')
            return false;
        if (*pattern == '-')
            field++;
        else
            fields[field] = 10 * fields[field] + (*text - '0');
    }
    const int year = fields[0], month = fields[1], day = fields[2];
    if (*text || year < 1 || month < 1 || month > 12 || day < 1)
        return false;
    *days = days_to(year, month) + day - 1;
    return *days < days_to(year, month + 1);
}
