/* Files of several windows, read on threads and in pieces, and the limits. */
#include "core/base/limits.h"
#include "core/base/text.h"
#include "core/table/lookup.h"
#include "tests/table/sample.h"

#include <stdlib.h>
#include <string.h>

enum { N_ROWS = 90000, N_LEVELS = 7 };

/* Every third row spans three lines that themselves look like rows, to mislead the cuts. */
#define NOTE "see\r\n1,2,3,4\r\n\"below\""
#define QUOTED_NOTE "\"see\r\n1,2,3,4\r\n\"\"below\"\"\""

static const char *long_file(bool notes, const char *last_row)
{
    lss_buffer text = {0};
    lss_buffer_format(&text, "k,x,level,note\r\n");
    for (int i = 0; i < N_ROWS; i++)
        lss_buffer_format(&text, "%d,%d.25,g%d,%s\r\n", i, -i, i % N_LEVELS,
                          notes && i % 3 == 0 ? QUOTED_NOTE : "");
    lss_buffer_format(&text, "%s", last_row);
    const char *path = sample(text.data);
    free(text.data);
    return path;
}

static bool row_is_right(const lss_table *table, size_t row, size_t i)
{
    const char *level = lss_table_text(table, 2, row), *note = lss_table_text(table, 3, row);
    return table->columns[0].numbers[row] == (double)i &&
           table->columns[1].numbers[row] == (i > 0 ? -(double)i - 0.25 : 0.25) &&
           level[1] == (char)('0' + i % N_LEVELS) && table->columns[3].type == LSS_COLUMN_TEXT &&
           (i % 3 == 0 ? note && strcmp(note, NOTE) == 0 : !note) &&
           lss_table_line(table, row) == 2 + i + 2 * ((i + 2) / 3);
}

static void every_row_arrives_on_any_threads_and_in_any_pieces(void)
{
    const char *path = long_file(true, "");
    const size_t piece_sizes[] = {0, 0, 61, 4096, N_ROWS};
    for (int k = 0; k < 5; k++) {
        lss_reader *reader = open_reader(path, 1 + k % 3, NULL, NULL);
        size_t n_read = 0, n_wrong = 0;
        for (;;) {
            lss_table *table = NULL;
            lss_error err;
            REQUIRE_OK(lss_reader_next(reader, piece_sizes[k], &table, &err), err);
            if (!table)
                break;
            n_wrong += piece_sizes[k] > 0 && table->n_rows > piece_sizes[k];
            for (size_t row = 0; row < table->n_rows; row++)
                n_wrong += !row_is_right(table, row, n_read++);
            lss_table_free(table);
        }
        CHECK(n_read == N_ROWS && n_wrong == 0);
        lss_reader_free(reader);
    }
}

static void the_lines_of_a_tidy_file_are_one_run(void)
{
    lss_table *table = read_file(long_file(false, ""), NULL, NULL);
    CHECK(table->lookup->n_runs == 1 && lss_table_line(table, N_ROWS - 1) == N_ROWS + 1);
    lss_table_free(table);
}

static void faults_far_down_have_their_line(void)
{
    CHECK_CONTAINS(outcome_of(long_file(true, "1,2"), NULL, NULL), "line 150002: the row has 2");
    CHECK_CONTAINS(outcome_of(long_file(false, "1,x,g1,"), NULL, NULL), "line 90002: 'x'");
    lss_table *table = read_file(long_file(false, "1,\"1,234.5\",g1,"), NULL, NULL);
    CHECK(table->columns[1].numbers[N_ROWS] == 1234.5 && table->columns[1].numbers[1] == -1.25);
    lss_table_free(table);
}

static void a_late_piece_of_words_is_in_doubt(void)
{
    lss_reader *reader = open_reader(long_file(false, "1,lost,7,"), 1, NULL, NULL);
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_reader_next(reader, N_ROWS, &table, &err), err);
    CHECK(!table->columns[1].doubt);
    lss_table_free(table);
    REQUIRE_OK(lss_reader_next(reader, N_ROWS, &table, &err), err);
    CHECK_CONTAINS(table->columns[1].doubt, "line 90002: 'lost'");
    CHECK_TEXT(lss_table_text(table, 2, 0), "7");
    lss_table_free(table);
    lss_reader_free(reader);
}

static void a_first_piece_follows_the_conventions_of_later_rows(void)
{
    const char *path = sample("t;x;f\n03/04/2020;1.234;01\n13/04/2020;0,5;a\n;1;b\n");
    lss_reader *reader = open_reader(path, 1, NULL, NULL);
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_reader_next(reader, 1, &table, &err), err);
    CHECK_TEXT(as_csv(table), "t,x,f\n2020-04-03,1234,01\n");
    lss_table_free(table);
    lss_reader_free(reader);
}

static void rows_may_be_longer_than_a_window(void)
{
    enum { N_COLUMNS = 12000 };
    lss_buffer text = {0};
    for (int i = 0; i < 3; i++)
        for (int j = 0; j < N_COLUMNS; j++)
            lss_buffer_format(&text, "%s%100d%c", i > 0 ? "" : "x", i + j,
                              j + 1 < N_COLUMNS ? ',' : '\n');
    lss_table *table = read_file(sample(text.data), NULL, NULL);
    REQUIRE(table->n_rows == 2 && table->n_columns == N_COLUMNS);
    CHECK(table->columns[N_COLUMNS - 1].numbers[1] == N_COLUMNS + 1);
    lss_table_free(table);
    free(text.data);
}

static void the_limits_on_fields_and_columns_are_stated(void)
{
    lss_buffer text = {0};
    lss_buffer_format(&text, "a,b\n1,2\n3,%0*d\n", LSS_MAX_FIELD_LENGTH + 1, 0);
    CHECK_SAYS(text.data, "line 3: a field is longer than the limit");
    text.length = 0;
    for (int j = 0; j <= LSS_MAX_COLUMNS; j++)
        lss_buffer_append(&text, "a,", 2);
    CHECK_SAYS(text.data, "columns are past the limit");
    free(text.data);
}

static int cancel(void *user, const char *stage, double fraction)
{
    (void)stage;
    *(double *)user = fraction;
    return 1;
}

static void reading_can_be_cancelled(void)
{
    double fraction = -1;
    lss_context *context = NULL;
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_context_create(&context, &err), err);
    lss_context_set_progress(context, cancel, &fraction);
    CHECK(lss_table_read(context, long_file(false, ""), &table, &err) == LSS_CANCELLED && !table);
    CHECK(fraction > 0 && fraction < 1);
    lss_context_free(context);
}

CU_TestInfo tests[] = {
    TEST(every_row_arrives_on_any_threads_and_in_any_pieces),
    TEST(the_lines_of_a_tidy_file_are_one_run),
    TEST(faults_far_down_have_their_line),
    TEST(a_late_piece_of_words_is_in_doubt),
    TEST(a_first_piece_follows_the_conventions_of_later_rows),
    TEST(rows_may_be_longer_than_a_window),
    TEST(the_limits_on_fields_and_columns_are_stated),
    TEST(reading_can_be_cancelled),
    CU_TEST_INFO_NULL,
};
