/* What fields mean, and when the reader will not guess. */
#include "core/base/text.h"
#include "tests/table/sample.h"

#include <stdlib.h>

static void numbers_read_in_every_convention(void)
{
    const char *want = "x,k\n1234567.5,1\n-0.25,2\n1234,3\n";
    CHECK_READS("x,k\n\"1,234,567.5\",1\n-.25,2\n\"1,234\",3\n", want);
    CHECK_READS("x;k\n1.234.567,5;1\n-0,25;2\n1.234;3\n", want);
    CHECK_READS("x,k\n\"1234567,5\",1\n\"-2,5E-1\",2\n+1234,3\n", want);
    CHECK_READS("x;k\n1 234\xC2\xA0"
                "567,5;1\n",
                "x,k\n\"1 234\xC2\xA0"
                "567,5\",1\n");
    CHECK_READS("x;k\n1 234 567,5;1\n\xE2\x88\x92"
                "0,25;2\n1\xC2\xA0"
                "234;3\n",
                want);
    CHECK_READS("x;k\n1'234'567.5;1\n-25%;2\n1234 \xE2\x82\xAC;3\n", want);
    CHECK_READS("x,k\n\"12,34,567.5\",1\n-$0.25,2\n\"$1,234\",3\n", want);
    CHECK_READS("x\n-inf\n1\n", "x\n-Inf\n1\n");
}

static void an_ambiguous_mark_is_settled_by_other_values_or_by_the_user(void)
{
    CHECK_SAYS("x;k\n7;1\n1,234;2\n", "line 3: '1,234' in column 'x' could have a decimal mark");
    CHECK_SAYS("x;k\n1.234;1\n", "--decimal");
    CHECK_SAYS("x,k\n\"1,234\",1\n", "--decimal");
    CHECK_READS_WITH("x;k\n1,234;2\n", "decimal", ",", "x,k\n1.234,2\n");
    CHECK_READS_WITH("x;k\n1,234;2\n", "decimal", ".", "x,k\n1234,2\n");
    CHECK_READS("x;k\n1,234;0,5\n", "x,k\n1.234,0.5\n");
    CHECK_READS("x,k\n1.234,1\nInf,2\n", "x,k\n1.234,1\nInf,2\n");
    CHECK_SAYS("x;k\n1,5;1\n2,5;1\n3.5;1\n", "line 4: '3.5'");
}

static void gaps_have_many_spellings(void)
{
    CHECK_READS("x,f\nNA,a\nN/A,NULL\n.,?\n,b\nNaN,\"\"\n1,c\n", "x,f\n,a\n,\n,\n,b\n,\n1,c\n");
    CHECK_READS_WITH("x,k\n-99.0,1\nlost,2\nNA,3\n4,4\n", "na", "-99,lost",
                     "x,k\n,1\n,2\n,3\n4,4\n");
    CHECK_READS_WITH("land,k\nNA,1\n,2\n", "na", "", "land,k\nNA,1\n,2\n");
    CHECK_READS("element,k\nNa,1\nnone,2\n", "element,k\nNa,1\nnone,2\n");
}

static void truth_values_are_one_and_zero(void)
{
    CHECK_READS("a,b\nTRUE,F\nfalse,F\nNA,M\n", "a,b\n1,F\n0,F\n,M\n");
}

static void dates_read_in_their_usual_spellings(void)
{
    const char *const spellings[] = {"2020-03-25",        "2020/3/25",      "25.03.2020",
                                     "25.3.2020",         "25/03/2020",     "3/25/2020",
                                     "3/25/20",           "25-Mar-20",      "25MAR2020",
                                     "25th March 2020",   "March 25, 2020", "2020-03-25T00:00:00Z",
                                     "3/25/2020 12:00 AM"};
    for (size_t k = 0; k < sizeof spellings / sizeof *spellings; k++) {
        char text[80];
        lss_format(text, sizeof text, "day,k\n\"%s\",1\n", spellings[k]);
        CHECK_READS(text, "day,k\n2020-03-25,1\n");
    }
    lss_table *table = read_file(sample("t,k\n1970-01-03 18:00:00+01:00,1\n"), NULL, NULL);
    CHECK(table->columns[0].type == LSS_COLUMN_DATES && table->columns[0].numbers[0] == 2.75);
    CHECK_TEXT(as_csv(table), "t,k\n1970-01-03 18:00:00,1\n");
    lss_table_free(table);
    CHECK_READS_WITH("t,k\n20200325,7\n", "date-format", "%Y%m%d", "t,k\n2020-03-25,7\n");
}

static void the_order_of_day_and_month_is_never_guessed(void)
{
    CHECK_SAYS("t,k\n01/01/2020,1\n03/04/2020,2\n", "line 3: '03/04/2020' in column 't' could be");
    CHECK_SAYS("t,k\n20-03-25,1\n", "--date-format");
    CHECK_READS_WITH("t,k\n03/04/2020,1\n", "date-format", "mdy", "t,k\n2020-03-04,1\n");
    CHECK_READS_WITH("t,k\n03/04/2020,1\n", "date-format", "%d/%m/%Y", "t,k\n2020-04-03,1\n");
    CHECK_READS("t,k\n03/04/2020,1\n13/04/2020,2\n", "t,k\n2020-04-03,1\n2020-04-13,2\n");
    CHECK_READS("t,k\n03.04.2020,1\n", "t,k\n2020-04-03,1\n");
    CHECK_SAYS("t,k\n2021-02-27,1\n2021-02-28,2\n2021-02-29,3\n", "line 4: '2021-02-29'");
}

static void a_stray_word_puts_only_its_own_column_in_doubt(void)
{
    lss_table *table = read_file(sample("x,y\n01,1\n2,2\nlost,3\n4,4\n"), NULL, NULL);
    CHECK_CONTAINS(table->columns[0].doubt, "line 4: 'lost' in column 'x' is not a number");
    CHECK_CONTAINS(table->columns[0].doubt, "--na 'lost'");
    CHECK(table->columns[0].sound_as_factor && !table->columns[1].doubt);
    CHECK_TEXT(lss_table_text(table, 0, 0), "01");
    lss_table_free(table);
}

static void measurements_never_become_a_factor_silently(void)
{
    const char *const patterns[][2] = {{"", " kg"}, {"(", ")"}, {"", ".5m"}, {"", ",0\nlost"}};
    for (size_t k = 0; k < sizeof patterns / sizeof *patterns; k++) {
        lss_buffer text = {0};
        lss_buffer_format(&text, "x,k\n");
        for (int i = 0; i < 12; i++)
            lss_buffer_format(&text, "%s%d%s,0\n", patterns[k][0], i, patterns[k][1]);
        CHECK_SAYS(text.data, "doubt: ");
        free(text.data);
    }
}

static void ordinary_levels_raise_no_doubt(void)
{
    const char *text = "a,b,c,d,e\nred,B12,1.2.3,18-25,5 mg\n7,1st,1.2.4,26-35,10 mg\n"
                       "blue,2A,2.0.1,36+,5 mg\nred,May,2.1.0,<18,20 mg\n";
    CHECK_READS(text, text);
}

static void levels_that_differ_only_in_case_are_in_doubt(void)
{
    CHECK_SAYS("sex,k\nMale,1\nmale,2\nmale,3\n",
               "line 2: 'Male' in column 'sex' differs from 'male'");
}

static void long_identifiers_keep_their_digits(void)
{
    const char *text = "id,k\n12345678901234567891,1\n12345678901234567892,2\n";
    lss_table *table = read_file(sample(text), NULL, NULL);
    CHECK_TEXT(as_csv(table), text);
    CHECK(table->columns[0].doubt && table->columns[0].sound_as_factor);
    lss_table_free(table);
    CHECK_READS_WITH("n,k\n10000000000000000001,1\n", "decimal", ".", "n,k\n1e+19,1\n");
}

CU_TestInfo tests[] = {
    TEST(numbers_read_in_every_convention),
    TEST(an_ambiguous_mark_is_settled_by_other_values_or_by_the_user),
    TEST(gaps_have_many_spellings),
    TEST(truth_values_are_one_and_zero),
    TEST(dates_read_in_their_usual_spellings),
    TEST(the_order_of_day_and_month_is_never_guessed),
    TEST(a_stray_word_puts_only_its_own_column_in_doubt),
    TEST(measurements_never_become_a_factor_silently),
    TEST(ordinary_levels_raise_no_doubt),
    TEST(levels_that_differ_only_in_case_are_in_doubt),
    TEST(long_identifiers_keep_their_digits),
    CU_TEST_INFO_NULL,
};
