#include "tests/table/sample.h"

#include "core/base/text.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

static char heard[2000];

const char *sample_bytes(const void *bytes, size_t length)
{
    static int descriptor = -1;
    static char path[40];
    if (descriptor < 0)
        descriptor = memfd_create("sample", 0);
    REQUIRE(descriptor >= 0 && ftruncate(descriptor, 0) == 0);
    REQUIRE(pwrite(descriptor, bytes, length, 0) == (ssize_t)length);
    lss_format(path, sizeof path, "/proc/self/fd/%d", descriptor);
    return path;
}

const char *sample(const char *text)
{
    return sample_bytes(text, strlen(text));
}

const char *shared_file(const char *name)
{
    static char path[4096];
    lss_format(path, sizeof path, "../../shared/data/%s", name);
    if (access(path, R_OK) == 0)
        return path;
    printf("skipped: there is no %s\n", path);
    return NULL;
}

static void hear(void *user, const char *message)
{
    (void)user;
    const size_t length = strlen(heard);
    lss_format(heard + length, sizeof heard - length, "%s\n", message);
}

const char *warnings_heard(void)
{
    return heard;
}

lss_reader *open_reader(const char *path, int threads, const char *option, const char *value)
{
    const lss_monitor monitor = {.threads = threads, .log = hear};
    lss_reader *reader = NULL;
    lss_error err;
    heard[0] = '\0';
    REQUIRE_OK(lss_reader_make(&monitor, path, &reader, &err), err);
    if (option)
        REQUIRE_OK(lss_reader_set(reader, option, value, &err), err);
    return reader;
}

lss_table *read_file(const char *path, const char *option, const char *value)
{
    lss_reader *reader = open_reader(path, 2, option, value);
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_reader_next(reader, 0, &table, &err), err);
    lss_reader_free(reader);
    return table;
}

const char *as_csv(const lss_table *table)
{
    static char *text;
    size_t length;
    lss_error err;
    free(text);
    FILE *stream = open_memstream(&text, &length);
    REQUIRE(stream);
    REQUIRE_OK(lss_table_write(table, stream, true, &err), err);
    REQUIRE(fclose(stream) == 0);
    return text;
}

const char *outcome_of(const char *path, const char *option, const char *value)
{
    static char complaint[1100];
    lss_reader *reader = open_reader(path, 2, option, value);
    lss_table *table = NULL;
    lss_error err;
    complaint[0] = '\0';
    if (lss_reader_next(reader, 0, &table, &err) != LSS_OK)
        lss_format(complaint, sizeof complaint, "error: %s", err.message);
    for (size_t j = 0; j < lss_table_columns(table) && !*complaint; j++)
        if (lss_table_doubt(table, j))
            lss_format(complaint, sizeof complaint, "doubt: %s", lss_table_doubt(table, j));
    const char *outcome = *complaint ? complaint : as_csv(table);
    lss_table_free(table);
    lss_reader_free(reader);
    return outcome;
}

void check_text(const char *got, const char *want, const char *file, unsigned line)
{
    char message[2000];
    lss_format(message, sizeof message, "got \"%s\", not \"%s\"", got ? got : "NULL", want);
    CU_assertImplementation(got && strcmp(got, want) == 0, line, message, file, "", CU_FALSE);
}
