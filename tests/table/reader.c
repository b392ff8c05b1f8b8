/* The layout of text files: however a table is saved, it reads as its clean twin. */
#include "tests/table/sample.h"

#include <string.h>

#define CLEAN "town,rent,size\nGraz,1.5,20\nWien,2.25,30\nLinz,3,40\n"

static void any_separator_gives_the_same_table(void)
{
    CHECK_READS(CLEAN, CLEAN);
    CHECK_READS("town;rent;size\nGraz;1,5;20\nWien;2,25;30\nLinz;3;40\n", CLEAN);
    CHECK_READS("town\trent\tsize\nGraz\t1.5\t20\nWien\t2.25\t30\nLinz\t3\t40\n", CLEAN);
    CHECK_READS("town | rent | size\nGraz | 1.5 | 20\nWien | 2.25 | 30\nLinz | 3 | 40\n", CLEAN);
    CHECK_READS(" town rent  size\n Graz  1.5 20\n Wien 2.25 30 \n Linz    3 40\n", CLEAN);
    CHECK_READS("sep=^\ntown^rent^size\nGraz^1.5^20\nWien^2.25^30\nLinz^3^40\n", CLEAN);
    CHECK_READS_WITH("town:rent:size\nGraz:1.5:20\nWien:2.25:30\nLinz:3:40\n", "sep", ":", CLEAN);
    CHECK_READS_WITH("a;b\tc\n1;2\t3\n", "sep", "semicolon", "a,\"b\tc\"\n1,\"2\t3\"\n");
}

static void other_separators_inside_fields_mislead_nobody(void)
{
    CHECK_READS("a,b\nx;y|z,1\nu;v|w,2\n", "a,b\n\"x;y|z\",1\n\"u;v|w\",2\n");
    CHECK_READS("price, EUR;area, m2\n1,5;2,5\n3,5;4,5\n",
                "\"price, EUR\",\"area, m2\"\n1.5,2.5\n3.5,4.5\n");
    CHECK_READS("body mass\n1.5\n2\n", "body mass\n1.5\n2\n");
    CHECK_READS("full name\nAnn Lee\nBo Chen\n", "full name\nAnn Lee\nBo Chen\n");
    CHECK_READS("x\n1,5\n2\n3,25\n", "x\n1.5\n2\n3.25\n");
}

static void line_endings_quotes_and_padding_do_not_matter(void)
{
    CHECK_READS("town,rent,size\r\nGraz,1.5,20\r\nWien,2.25,30\r\nLinz,3,40", CLEAN);
    CHECK_READS("town,rent,size\rGraz,1.5,20\rWien,2.25,30\rLinz,3,40\r\x1A", CLEAN);
    CHECK_READS(
        "\"town\", \"rent\" ,size\n Graz ,\"1.5\",\t20\n\"Wien \",2.25 ,30\nLinz\xC2\xA0,3,40\n",
        CLEAN);
    CHECK_READS("a,b\n\"x \"\"y\"\"\r\nz\",1\n5'10\",2\n\"big\" one,3\n",
                "a,b\n\"x \"\"y\"\"\r\nz\",1\n\"5'10\"\"\",2\n\"\"\"big\"\" one\",3\n");
}

static void titles_above_the_header_are_passed(void)
{
    CHECK_READS("Rents\n" CLEAN, CLEAN);
    CHECK_READS("Rents, 2003\n" CLEAN, CLEAN);
    CHECK_READS("\nRents,,\nSource:,a survey,\n,,\n" CLEAN, CLEAN);
    CHECK_READS("# rents, by town, in euros\n" CLEAN, CLEAN);
    CHECK_READS("Station;Graz\nUnit;mm\n\nday;rain\n1;0,5\n2;0\n", "day,rain\n1,0.5\n2,0\n");
    CHECK_READS("Rain\nday,rain\n1,0.5\n", "day,rain\n1,0.5\n");
    CHECK_READS("Output\n\nland,1990,1991\nPeru,1,2\n", "land,1990,1991\nPeru,1,2\n");
    CHECK_SAYS("made,by,us\n" CLEAN, "--skip 1");
    CHECK_READS_WITH("made,by,us\n" CLEAN, "skip", "1", CLEAN);
}

static void a_header_is_not_lost_to_gaps_or_words_below_it(void)
{
    CHECK_READS("a,b,c\nx,NA,\ny,1,2\n", "a,b,c\nx,,\ny,1,2\n");
    CHECK_READS("a,b\nx,y\n\nz,w\n", "a,b\nx,y\nz,w\n");
    CHECK_READS("a,b\n\n1,2\n\na,b\n3,4\n", "a,b\n1,2\n3,4\n");
    CHECK_READS("a,b\n", "a,b\n");
}

static void empty_rows_and_columns_and_repeated_headers_are_passed(void)
{
    CHECK_READS("town,rent,size,,\nGraz,1.5,20,,\n\n,,,,\nWien,2.25,30\nLinz,3,40,,,\n  \n", CLEAN);
    CHECK_READS("town,rent,size\nGraz,1.5,20,\nWien,2.25,30,\nLinz,3,40,\n", CLEAN);
    CHECK_READS(
        "town,rent,size\nGraz,1.5,20\n\xEF\xBB\xBFtown,rent,size\r\nWien,2.25,30\nLinz,3,40\n",
        CLEAN);
    CHECK_READS("x\n1\n\"\"\n\n2\n", "x\n1\n\"\"\n2\n");
}

static void row_names_are_left_out(void)
{
    CHECK_READS("\"\",\"a\",\"b\"\n\"1\",5,6\n\"2\",7,8\n", "a,b\n5,6\n7,8\n");
    CHECK_READS(",a\n0,5\n1,7\n", "a\n5\n7\n");
    CHECK_READS("\"a\" \"b\"\n\"1\" 5 6\n\"2\" 7 8\n", "a,b\n5,6\n7,8\n");
    CHECK_READS("a\tb\nr1\t5\t6\nr2\t7\t8\nr3\t9\t0\n", "a,b\n5,6\n7,8\n9,0\n");
}

static void a_caption_in_the_header_and_a_row_of_sums_get_warnings(void)
{
    CHECK_READS("day;mean;Flow [l/s];state\n1;0,5;good\n2;0,7;raw\n",
                "day,mean,state\n1,0.5,good\n2,0.7,raw\n");
    CHECK_CONTAINS(warnings_heard(), "'Flow [l/s]' is left out");
    CHECK_READS(CLEAN "Total,6.75,90\n", CLEAN "Total,6.75,90\n");
    CHECK_CONTAINS(warnings_heard(), "the last row starts with 'Total'");
    CHECK_READS(CLEAN, CLEAN);
    CHECK_TEXT(warnings_heard(), "");
}

static void broken_files_are_refused_with_the_line(void)
{
    CHECK_SAYS("", "is empty");
    CHECK_SAYS("\n \r\n,,\n", "is empty");
    CHECK_SAYS(CLEAN "Wels,4\n", "line 5: the row has 2 fields, but the header on line 1 has 3");
    CHECK_SAYS(CLEAN "Wels,4,5,50\n", "line 5: the row has 4 fields");
    CHECK_SAYS("a,b\n1,2,3\n4,5,6\n", "line 2: the row has 3 fields");
    CHECK_SAYS("a,b\n1\n2\n", "line 2: the row has 1 field,");
    CHECK_SAYS("a,b,c\n1,2\n3,4\n", "line 2: the row has 2 fields");
    CHECK_SAYS("a,b,c,d\nx,1\ny,2\nz,3\n", "line 2: the row has 2 fields");
    CHECK_SAYS("a,b\n1,2\n3\n4,5,6\n7,8,9\n", "line 3: the row has 1 field,");
    CHECK_SAYS("a,b\n\"x\ny\",1\n\"open,2\nz,3\n", "line 4: a quote is not closed");
    CHECK_SAYS("a,b\n\"open,1\n\"z\",3\n", "line 2: a quote is not closed");
    CHECK_SAYS("\"a,b\n1,2\n", "line 1: a quote in the header");
    CHECK_SAYS("1,2\n3,4\n", "the header holds only numbers");
    CHECK_READS_WITH("1,2\n3,4\n", "skip", "0", "1,2\n3,4\n");
    CHECK_SAYS("a,b,a\n1,2,3\n", "more than one column is named 'a'");
    CHECK_CONTAINS(outcome_of("no-such-file.csv", NULL, NULL), "cannot open no-such-file.csv");
    CHECK_CONTAINS(outcome_of(".", NULL, NULL), "cannot read .");
}

static void bad_options_are_usage_errors(void)
{
    const char *const bad[][2] = {{"sep", "ab"},  {"sep", "1"},           {"decimal", "x"},
                                  {"skip", "-1"}, {"date-format", "ydm"}, {"quote", "'"}};
    lss_reader *reader = open_reader(sample(CLEAN), 1, NULL, NULL);
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        CHECK(lss_reader_set(reader, bad[k][0], bad[k][1], NULL) == LSS_ERROR_USAGE);
    lss_reader_free(reader);
}

static void downloads_from_two_agencies_read_right(void)
{
    const char *path = shared_file("wild/gkd_abfluss_15325004.csv");
    if (!path)
        return;
    const char *start = "Datum,Mittelwert,Maximum,Minimum,Pr\xC3\xBC"
                        "fstatus\n1978-11-01,0.32,0.32,0.31,Geprueft\n";
    CHECK(strncmp(outcome_of(path, NULL, NULL), start, strlen(start)) == 0);
    lss_table *table = read_file(shared_file("wild/bmiagerev.csv"), NULL, NULL);
    CHECK(table->n_rows == 438 && table->columns[0].type == LSS_COLUMN_NUMBERS);
    lss_table_free(table);
}

CU_TestInfo tests[] = {
    TEST(any_separator_gives_the_same_table),
    TEST(other_separators_inside_fields_mislead_nobody),
    TEST(line_endings_quotes_and_padding_do_not_matter),
    TEST(titles_above_the_header_are_passed),
    TEST(a_header_is_not_lost_to_gaps_or_words_below_it),
    TEST(empty_rows_and_columns_and_repeated_headers_are_passed),
    TEST(row_names_are_left_out),
    TEST(a_caption_in_the_header_and_a_row_of_sums_get_warnings),
    TEST(broken_files_are_refused_with_the_line),
    TEST(bad_options_are_usage_errors),
    TEST(downloads_from_two_agencies_read_right),
    CU_TEST_INFO_NULL,
};
