/* The C library's strtod and printf, which are exact, are the reference. */
#include "core/base/number.h"

#include "core/table/date.h"
#include "core/table/plain.h"
#include "tests/support/check.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <time.h>

enum { N_DRAWS = 100000 };

static uint64_t draw(uint64_t *state)
{
    *state ^= *state << 13;
    *state ^= *state >> 7;
    *state ^= *state << 17;
    return *state;
}

static bool parses_as_strtod(const char *text)
{
    double value;
    return lss_number_parse(text, strlen(text), &value) && value == strtod(text, NULL);
}

static bool is_shortest_round_trip(double value)
{
    char text[LSS_NUMBER_SIZE], shorter[40];
    if (lss_number_format(value, text) != strlen(text) || strtod(text, NULL) != value)
        return false;
    int n_digits = 0;
    for (const char *p = text + strspn(text, "-0."); *p && *p != 'e'; p++)
        n_digits += lss_is_digit(*p);
    if (fabs(value) < 1e-10 || value == floor(value) || n_digits == 1)
        return true;
    lss_format(shorter, sizeof shorter, "%.*g", n_digits - 1, value);
    return strtod(shorter, NULL) != value;
}

static void formatting_reads_back_with_the_fewest_digits(void)
{
    uint64_t state = 1;
    size_t n_wrong = 0;
    for (int i = 0; i < N_DRAWS; i++) {
        const double digits = (double)(draw(&state) >> (11 + draw(&state) % 50));
        n_wrong += !is_shortest_round_trip(ldexp(digits, -(int)(draw(&state) % 100)));
        n_wrong += !is_shortest_round_trip(-digits / pow(10, (double)(draw(&state) % 20)));
    }
    for (int power = -1074; power < 1024; power++) {
        const double value = ldexp(1, power);
        n_wrong += !is_shortest_round_trip(value) || !is_shortest_round_trip(nextafter(value, 0));
    }
    CHECK(n_wrong == 0);
}

static void formatting_looks_like_printf(void)
{
    const struct {
        double value;
        const char *text;
    } cases[] = {{0, "0"},
                 {-12, "-12"},
                 {0.1, "0.1"},
                 {1234.5, "1234.5"},
                 {0.0001, "0.0001"},
                 {1e-5, "1e-05"},
                 {1.5e-7, "1.5e-07"},
                 {1e6, "1000000"},
                 {1e300, "1e+300"},
                 {INFINITY, "Inf"},
                 {NAN, "NaN"},
                 {0.1 + 0.2, "0.30000000000000004"}};
    for (size_t k = 0; k < sizeof cases / sizeof *cases; k++) {
        char text[LSS_NUMBER_SIZE];
        lss_number_format(cases[k].value, text);
        CU_ASSERT_STRING_EQUAL(text, cases[k].text);
    }
}

static void both_parsers_round_correctly(void)
{
    uint64_t state = 2;
    size_t n_wrong = 0, n_plain = 0;
    for (int i = 0; i < N_DRAWS; i++) {
        char text[128] = "";
        const double value = ldexp((double)draw(&state), (int)(draw(&state) % 200) - 180);
        const int precision = (int)(draw(&state) % 22);
        const size_t length = i % 2 ? lss_format(text, 100, "%.*e", precision, value)
                                    : lss_format(text, 100, "%.*f", precision, -value);
        n_wrong += !parses_as_strtod(text);
        double plain;
        if (lss_plain_number(text, '.', &plain) == text + length) {
            n_plain++;
            n_wrong += plain != strtod(text, NULL);
        }
    }
    CHECK(n_wrong == 0);
    CHECK(n_plain > N_DRAWS / 2);
}

/* Every length and place of the mark, around the 15 bytes that are read at once. What follows the
 * field is more digits, as in a file. */
static void quick_numbers_end_at_the_separator_and_round_correctly(void)
{
    uint64_t state = 3;
    size_t n_wrong = 0;
    for (int i = 0; i < N_DRAWS; i++) {
        char text[64] = "-", *end = text + i % 2;
        const uint64_t n_whole = 1 + draw(&state) % 15, n_digits = n_whole + draw(&state) % 18;
        for (uint64_t d = 0; d < n_digits && d < 19; d++) {
            if (d == n_whole)
                *end++ = '.';
            *end++ = "0123456789099"[i % 7 ? draw(&state) % 13 : 0];
        }
        lss_format(end, 32, "%c%s", ",;\t\n/:"[draw(&state) % 6], "98.7654321098765432");
        double value = NAN;
        const double expected = strtod(text, NULL);
        n_wrong += lss_plain_number(text, '.', &value) != end || value != expected ||
                   !signbit(value) != !signbit(expected);
    }
    CHECK(n_wrong == 0);
}

static void ties_go_to_even_unless_a_far_digit_breaks_them(void)
{
    const char *const hard[] = {"9007199254740993",
                                "9007199254740995",
                                "4503599627370496.5",
                                "4503599627370497.5",
                                "1.7976931348623157e308",
                                "4.9e-324",
                                "1e-999",
                                ".5",
                                "+5.",
                                "1e23"};
    for (size_t k = 0; k < sizeof hard / sizeof *hard; k++)
        CHECK(parses_as_strtod(hard[k]));
    char text[1100];
    double value = 0;
    const size_t length = lss_format(text, sizeof text, "9007199254740993.%01000d", 1);
    CHECK(lss_number_parse(text, length, &value) && value == 0x1p53 + 2);
}

static void only_whole_finite_numbers_parse(void)
{
    const char *const bad[] = {"",   "-",   ".",   "1e",  "1e+",   "e5",  "1.2.3",
                               "1 ", "nan", "inf", "0x1", "1e999", "1,5", "1e99999999999999999999"};
    double value;
    for (size_t k = 0; k < sizeof bad / sizeof *bad; k++)
        CHECK(!lss_number_parse(bad[k], strlen(bad[k]), &value));
    CHECK(lss_number_parse("125", 2, &value) && value == 12);
}

static void dates_agree_with_the_c_calendar(void)
{
    size_t n_wrong = 0;
    for (int day = -200000; day < 200000; day += 7) {
        const time_t seconds = (time_t)day * 86400;
        struct tm parts;
        char want[40], got[LSS_NUMBER_SIZE];
        double days = NAN;
        REQUIRE(strftime(want, sizeof want, "%Y-%m-%d", gmtime_r(&seconds, &parts)) > 0);
        lss_date_format(day, got);
        n_wrong +=
            strcmp(got, want) != 0 || !lss_date_parse(want, LSS_DAY_FIRST, &days) || days != day;
    }
    CHECK(n_wrong == 0);
}

CU_TestInfo tests[] = {
    TEST(formatting_reads_back_with_the_fewest_digits),
    TEST(formatting_looks_like_printf),
    TEST(both_parsers_round_correctly),
    TEST(quick_numbers_end_at_the_separator_and_round_correctly),
    TEST(ties_go_to_even_unless_a_far_digit_breaks_them),
    TEST(only_whole_finite_numbers_parse),
    TEST(dates_agree_with_the_c_calendar),
    CU_TEST_INFO_NULL,
};
