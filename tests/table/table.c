#include "tests/table/sample.h"

#include <math.h>

static lss_table *flats(void)
{
    static const double rents[] = {500.5, NAN, -3};
    static const char *const towns[] = {"Graz", NULL, "Wien, 1."};
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_table_create(3, &table, &err), err);
    REQUIRE_OK(lss_table_add_numbers(table, "rent", rents, &err), err);
    REQUIRE_OK(lss_table_add_text(table, "District", towns, &err), err);
    return table;
}

static void a_table_gives_back_its_columns(void)
{
    lss_table *table = flats();
    CHECK(lss_table_rows(table) == 3 && lss_table_columns(table) == 2);
    CHECK(lss_table_numbers(table, 0)[2] == -3 && !lss_table_numbers(table, 1));
    CHECK_TEXT(lss_table_text(table, 1, 0), "Graz");
    CHECK(!lss_table_text(table, 1, 1) && !lss_table_text(table, 0, 0));
    CHECK(!lss_table_text(table, 1, 3) && !lss_table_name(table, 2));
    CHECK_TEXT(as_csv(table), "rent,District\n500.5,Graz\n,\n-3,\"Wien, 1.\"\n");
    CHECK(lss_table_add_numbers(table, "rent", lss_table_numbers(table, 0), NULL) ==
          LSS_ERROR_USAGE);
    CHECK(lss_table_add_numbers(table, "size", NULL, NULL) == LSS_ERROR_USAGE);
    lss_table_free(table);
}

static void names_match_in_another_case_unless_that_is_ambiguous(void)
{
    lss_table *table = flats();
    lss_error err;
    size_t column = 9;
    CHECK(lss_table_find(table, "DISTRICT", &column, &err) == LSS_OK && column == 1);
    REQUIRE(lss_table_new_numbers(table, "district"));
    CHECK(lss_table_find(table, "district", &column, &err) == LSS_OK && column == 2);
    CHECK(lss_table_find(table, "DISTRICT", &column, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "'District' or 'district'");
    CHECK(lss_table_find(table, "temperature", &column, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "It has rent, District, district.");
    lss_table_free(table);
}

static void suggestions_know_the_columns_that_were_not_read(void)
{
    lss_reader *reader = open_reader(sample("rent,size,year\n1,2,3\n"), 1, NULL, NULL);
    lss_table *table = NULL;
    lss_error err;
    size_t column;
    REQUIRE_OK(lss_reader_select(reader, "RENT", &err), err);
    REQUIRE_OK(lss_reader_select(reader, "szie", &err), err);
    REQUIRE_OK(lss_reader_next(reader, 0, &table, &err), err);
    CHECK(lss_reader_select(reader, "year", &err) == LSS_ERROR_USAGE);
    lss_reader_free(reader);
    CHECK_TEXT(as_csv(table), "rent\n1\n");
    CHECK(lss_table_find(table, "szie", &column, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "Did you mean 'size'?");
    lss_table_free(table);
}

static void taken_rows_keep_their_lines_and_outlive_the_origin(void)
{
    lss_table *table = read_file(sample("x,f\n1,a\n\n2,\"b\nb\"\n3,c\n4,d\n"), NULL, NULL), *taken;
    const size_t rows[] = {3, 0, 0, 2};
    const char *const places[] = {"line 7", "line 2", "line 2", "line 6"};
    lss_error err;
    REQUIRE_OK(lss_table_take(table, 4, rows, &taken, &err), err);
    lss_table_free(table);
    CHECK_TEXT(as_csv(taken), "x,f\n4,d\n1,a\n1,a\n3,c\n");
    CHECK(taken->columns[1].n_texts == 3);
    for (size_t i = 0; i < 4; i++)
        CHECK_CONTAINS(lss_table_place(taken, i).text, places[i]);
    lss_table_free(taken);
    table = flats();
    CHECK_TEXT(lss_table_place(table, 2).text, "row 3");
    lss_table_free(table);
}

static void text_that_a_spreadsheet_would_run_is_defused(void)
{
    const char *const texts[] = {"=1+1", "@SUM(A1)", "-2+3", "+a", "-1.5", "-", "say \"a\"", NULL};
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_table_create(8, &table, &err), err);
    REQUIRE_OK(lss_table_add_text(table, "=name", texts, &err), err);
    CHECK_TEXT(as_csv(table),
               "'=name\n'=1+1\n'@SUM(A1)\n'-2+3\n'+a\n-1.5\n-\n\"say \"\"a\"\"\"\n\"\"\n");
    lss_table_free(table);
}

static void a_full_stream_is_an_error(void)
{
    char room[8];
    FILE *stream = fmemopen(room, sizeof room, "w");
    REQUIRE(stream && setvbuf(stream, NULL, _IONBF, 0) == 0);
    lss_table *table = flats();
    CHECK(lss_table_write(table, stream, true, NULL) == LSS_ERROR_FILE);
    (void)fclose(stream);
    lss_table_free(table);
}

CU_TestInfo tests[] = {
    TEST(a_table_gives_back_its_columns),
    TEST(names_match_in_another_case_unless_that_is_ambiguous),
    TEST(suggestions_know_the_columns_that_were_not_read),
    TEST(taken_rows_keep_their_lines_and_outlive_the_origin),
    TEST(text_that_a_spreadsheet_would_run_is_defused),
    TEST(a_full_stream_is_an_error),
    CU_TEST_INFO_NULL,
};
