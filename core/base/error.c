#include "core/base/error.h"

#include "core/base/text.h"

void lss_error_set(lss_error *err, lss_status status, const char *format, ...)
{
    if (!err)
        return;
    lss_error fresh = {.status = status}; /* The arguments may point into `err`. */
    va_list arguments;
    va_start(arguments, format);
    lss_format_list(fresh.message, sizeof fresh.message, format, arguments);
    va_end(arguments);
    *err = fresh;
}

void lss_error_locate(lss_error *err, const char *format, ...)
{
    if (!err)
        return;
    char place[sizeof err->message / 3];
    va_list arguments;
    va_start(arguments, format);
    lss_format_list(place, sizeof place, format, arguments);
    va_end(arguments);
    lss_error_set(err, err->status, "%s: %s", place, err->message);
}
