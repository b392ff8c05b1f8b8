/* Files for the readers' tests. There is one at a time, and it lives in memory. */
#ifndef LSS_TESTS_SAMPLE_H
#define LSS_TESTS_SAMPLE_H

#include "core/table/reader.h"
#include "tests/support/check.h"

/** Replaces the file's content, and returns its path. */
const char *sample_bytes(const void *bytes, size_t length);
const char *sample(const char *text);

/** The path of a file under ../shared/data, seen from the build folder; or NULL, with a note
 *  that the test is skipped. */
const char *shared_file(const char *name);

/** A reader with one option, or with none for NULL. */
lss_reader *open_reader(const char *path, int threads, const char *option, const char *value);

/** The warnings that the latest reader gave. */
const char *warnings_heard(void);

/** Reads a whole file, which must succeed. */
lss_table *read_file(const char *path, const char *option, const char *value);

/** The table as CSV, good until the next call. */
const char *as_csv(const lss_table *table);

/** The file as clean CSV; or else the error or first doubt, after "error: " or "doubt: ". */
const char *outcome_of(const char *path, const char *option, const char *value);

void check_text(const char *got, const char *want, const char *file, unsigned line);
#define CHECK_TEXT(got, want) check_text(got, want, __FILE__, __LINE__)
#define CHECK_READS(text, want) CHECK_TEXT(outcome_of(sample(text), NULL, NULL), want)
#define CHECK_READS_WITH(text, option, value, want)                                                \
    CHECK_TEXT(outcome_of(sample(text), option, value), want)
#define CHECK_SAYS(text, part) CHECK_CONTAINS(outcome_of(sample(text), NULL, NULL), part)

#endif
