/* Any bytes are refused with a message, or give the same rows whole and in pieces. The quick
 * ways to read a number agree with the plain one. */
#include "core/table/plain.h"
#include "core/table/reader.h"
#include "tests/fuzz/input.h"

#include <math.h>
#include <sanitizer/lsan_interface.h>

/* ReadStat 1.1.8 leaks memory when it refuses some damaged transport files. */
const char *__lsan_default_suppressions(void)
{
    return "leak:readstat_parse_xport";
}

static void compare_numbers(const uint8_t *data, size_t size)
{
    char *text = calloc(size + 1 + LSS_LOOKAHEAD, 1);
    require(text);
    *(char *)mempcpy(text, data, size) = '\n';
    for (const char *p = text; p < text + size; p += strcspn(p, ",;\t\n") + 1) {
        double quick = NAN, plain = NAN;
        const char *end = lss_plain_number(p, '.', &quick);
        require(!end || (lss_number_parse(p, (size_t)(end - p), &plain) && quick == plain &&
                         !signbit(quick) == !signbit(plain)));
    }
    free(text);
}

static void use(const lss_table *table)
{
    char *text = NULL;
    size_t length = 0;
    FILE *stream = open_memstream(&text, &length);
    require(stream && lss_table_write(table, stream, true, NULL) == LSS_OK && fclose(stream) == 0);
    free(text);
    for (size_t j = 0; j < table->n_columns; j++) {
        const lss_column *column = &table->columns[j];
        require((column->type == LSS_COLUMN_TEXT) == !column->numbers);
        for (size_t i = 0; column->codes && i < table->n_rows; i++)
            require(column->codes[i] == LSS_GAP || column->codes[i] < column->n_texts);
    }
}

/* The number of rows, or SIZE_MAX for a refusal. The length of the input picks an option. */
static size_t count_rows(const char *path, size_t size, size_t max_rows)
{
    static const char *const options[][2] = {
        {"sep", "space"}, {"decimal", ","},          {"skip", "1"},
        {"na", "0,a"},    {"date-format", "%Y%m%d"}, {"encoding", "utf-8"}};
    const lss_monitor silent = {0};
    lss_reader *reader = NULL;
    lss_error err = {0};
    require(lss_reader_make(&silent, path, &reader, &err) == LSS_OK);
    if (size % 16 < sizeof options / sizeof *options)
        require(lss_reader_set(reader, options[size % 16][0], options[size % 16][1], &err) ==
                LSS_OK);
    size_t n_rows = 0;
    lss_table *table = NULL;
    while (lss_reader_next(reader, max_rows, &table, &err) == LSS_OK && table) {
        use(table);
        n_rows += table->n_rows;
        lss_table_free(table);
    }
    lss_reader_free(reader);
    require(err.status == LSS_OK || *err.message);
    return err.status == LSS_OK ? n_rows : SIZE_MAX;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    compare_numbers(data, size);
    const char *path = input_file(data, size);
    require(count_rows(path, size, 0) == count_rows(path, size, 2 + size / 16));
    return 0;
}
