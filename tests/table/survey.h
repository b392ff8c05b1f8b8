/* Three rows with labels, dates and gaps, as Stata, SPSS and SAS would write them. */
#ifndef LSS_TESTS_TABLE_SURVEY_H
#define LSS_TESTS_TABLE_SURVEY_H

#include "core/base/text.h"

#include <readstat.h>

typedef struct survey_format {
    const char *file_name;
    readstat_error_t (*begin)(readstat_writer_t *writer, void *user, long n_rows);
    const char *date_display;
    double new_year_2020;
    bool labels;
    readstat_compress_t compression;
} survey_format;

enum { N_SURVEY_FORMATS = 8 };

/** Stata's comes first. */
extern const survey_format survey_formats[N_SURVEY_FORMATS];

/** The file's bytes, for the caller to free. A failure shows in the buffer. */
lss_buffer write_survey(const survey_format *format);

#endif
