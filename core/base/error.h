/* Reporting a failure where it happens. */
#ifndef LSS_CORE_ERROR_H
#define LSS_CORE_ERROR_H

#include <lss/status.h>

#define LSS_PRINTF(string, first) __attribute__((format(printf, string, first)))

/** Fills `err`, which may be NULL. */
void lss_error_set(lss_error *err, lss_status status, const char *format, ...) LSS_PRINTF(3, 4);

/** Puts a place, such as a file or a term, and ": " before the message. */
void lss_error_locate(lss_error *err, const char *format, ...) LSS_PRINTF(2, 3);

/** Fills `err` and has the value `status`: `return LSS_FAIL(err, LSS_ERROR_DATA, "...");` */
#define LSS_FAIL(err, status, ...) (lss_error_set(err, status, __VA_ARGS__), (lss_status)(status))

#define LSS_OUT_OF_MEMORY(err) LSS_FAIL(err, LSS_ERROR_MEMORY, "out of memory")

#endif
