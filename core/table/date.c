#include "core/table/date.h"

#include "core/base/calendar.h"
#include "core/base/text.h"

#include <math.h>
#include <string.h>

enum { SECONDS_A_DAY = 86400, CENTURY_PIVOT = 69 };

/* A year, month or day. The name of a month has no digits. */
typedef struct part {
    int value, n_digits;
} part;

static part read_number(const char **p)
{
    part number = {0, 0};
    for (; lss_is_digit(**p) && number.n_digits < 5; ++*p, number.n_digits++)
        number.value = 10 * number.value + (**p - '0');
    return number;
}

static bool is_letter(char c)
{
    return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z');
}

/* An English month, whole or cut to three letters or more. Returns 0 for anything else. */
static int read_month(const char **p)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    for (int month = 0; month < 12; month++) {
        size_t length = 0;
        while (is_letter((*p)[length]) && ((*p)[length] | 0x20) == names[month][length])
            length++;
        if (length >= 3 && !is_letter((*p)[length])) {
            *p += length;
            return month + 1;
        }
    }
    return 0;
}

static bool skip(const char **p, const char *word)
{
    const size_t length = strlen(word);
    const bool found = strncmp(*p, word, length) == 0;
    *p += found ? length : 0;
    return found;
}

/* Reads three parts, and the first character of each of the two spaces between them. */
static bool read_parts(const char **p, part parts[3], char marks[2])
{
    for (int k = 0; k < 3; k++) {
        parts[k] = lss_is_digit(**p) ? read_number(p) : (part){read_month(p), 0};
        if (parts[k].n_digits == 0 && parts[k].value == 0)
            return false;
        if (k == 2)
            break;
        if (parts[k].n_digits > 0)
            (void)(skip(p, "st") || skip(p, "nd") || skip(p, "rd") || skip(p, "th"));
        marks[k] = **p;
        (void)(skip(p, "-") || skip(p, "/") || skip(p, ".") || skip(p, ","));
        skip(p, " ");
    }
    return true;
}

/* Three bare numbers may be a code or a version, so they must be spelt as dates are. */
static bool spelt_as_date(const part parts[3], const char marks[2])
{
    if (parts[0].n_digits == 0 || parts[1].n_digits == 0)
        return true;
    if (marks[0] != marks[1] || !strchr("-/.", marks[0]))
        return false;
    return marks[0] == '/' || parts[0].n_digits == 4 || parts[2].n_digits == 4 ||
           (parts[0].n_digits == 2 && parts[1].n_digits == 2);
}

static lss_date_order evident_order(const part parts[3], lss_date_order otherwise)
{
    if (parts[0].n_digits == 4)
        return LSS_YEAR_FIRST;
    if (parts[0].n_digits == 0)
        return LSS_MONTH_FIRST;
    if (otherwise == LSS_YEAR_FIRST && parts[2].n_digits < 4)
        return LSS_YEAR_FIRST;
    return parts[1].n_digits == 0 ? LSS_DAY_FIRST : otherwise;
}

/* A zone is passed over: the time stays that of the local clock. */
static void skip_zone(const char **p)
{
    if (skip(p, "+") || skip(p, "-")) {
        read_number(p);
        if (skip(p, ":"))
            read_number(p);
    } else {
        (void)(skip(p, "Z") || skip(p, "UTC") || skip(p, "GMT"));
    }
}

static bool read_time(const char *p, double *seconds)
{
    skip(&p, ",");
    if (!skip(&p, "T") && !skip(&p, " "))
        return false;
    part hour = read_number(&p);
    if (hour.n_digits == 0 || !skip(&p, ":"))
        return false;
    const part minute = read_number(&p);
    double second = skip(&p, ":") ? read_number(&p).value : 0, unit = 1;
    if (skip(&p, "."))
        for (; lss_is_digit(*p); p++) {
            unit /= 10;
            second += unit * (*p - '0');
        }
    skip(&p, " ");
    if (skip(&p, "AM") || skip(&p, "am"))
        hour.value %= 12;
    else if (skip(&p, "PM") || skip(&p, "pm"))
        hour.value = hour.value % 12 + 12;
    skip_zone(&p);
    *seconds = 3600 * hour.value + 60 * minute.value + second;
    return !*p && hour.value <= 24 && minute.n_digits == 2 && minute.value < 60 && second < 61;
}

bool lss_date_parse(const char *text, lss_date_order order, double *days)
{
    static const int positions[3][3] = {
        [LSS_DAY_FIRST] = {2, 1, 0}, [LSS_MONTH_FIRST] = {2, 0, 1}, [LSS_YEAR_FIRST] = {0, 1, 2}};
    part parts[3];
    char marks[2];
    double seconds = 0;
    if (!read_parts(&text, parts, marks) || !spelt_as_date(parts, marks) ||
        (*text && !read_time(text, &seconds)))
        return false;
    const int *position = positions[evident_order(parts, order)];
    part year = parts[position[0]];
    const part month = parts[position[1]], day = parts[position[2]];
    if (year.n_digits == 2)
        year.value += year.value < CENTURY_PIVOT ? 2000 : 1900;
    if ((year.n_digits != 2 && year.n_digits != 4) || year.value < 1 || month.n_digits > 2 ||
        month.value < 1 || month.value > 12 || day.n_digits < 1 || day.n_digits > 2 ||
        day.value < 1)
        return false;
    const int whole = lss_month_start(year.value, month.value) + day.value - 1;
    if (whole >= lss_month_start(year.value, month.value + 1))
        return false;
    *days = whole + seconds / SECONDS_A_DAY;
    return true;
}

size_t lss_date_format(double days, char text[LSS_NUMBER_SIZE])
{
    const double seconds = round(days * SECONDS_A_DAY), whole = floor(seconds / SECONDS_A_DAY);
    lss_calendar_day date;
    if (!lss_calendar_split(whole, &date))
        return lss_number_format(days, text);
    const int second = (int)(seconds - whole * SECONDS_A_DAY);
    if (second == 0)
        return lss_format(text, LSS_NUMBER_SIZE, "%04d-%02d-%02d", date.year, date.month, date.day);
    return lss_format(text, LSS_NUMBER_SIZE, "%04d-%02d-%02d %02d:%02d:%02d", date.year, date.month,
                      date.day, second / 3600, second / 60 % 60, second % 60);
}
