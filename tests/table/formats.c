/* Encodings, gzip, standard input, and the files of other programs. */
#include "core/base/text.h"
#include "tests/table/sample.h"
#include "tests/table/survey.h"

#include <iconv.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

#define CLEAN "town,größe\nKöln €,1.5\nGraz,2\n"
#define MARK "\xEF\xBB\xBF"

static const char *encoded(const char *text, const char *encoding)
{
    char in[200], out[800], *from = in, *to = out;
    size_t left = lss_format(in, sizeof in, "%s", text), room = sizeof out;
    iconv_t converter = iconv_open(encoding, "UTF-8");
    REQUIRE(iconv(converter, &from, &left, &to, &room) == 0);
    iconv_close(converter);
    return sample_bytes(out, sizeof out - room);
}

static void the_usual_encodings_are_recognised(void)
{
    const char *const encodings[] = {"UTF-8", "UTF-16LE", "UTF-16BE"};
    for (size_t k = 0; k < 3; k++) {
        CHECK_TEXT(outcome_of(encoded(CLEAN, encodings[k]), NULL, NULL), CLEAN);
        CHECK_TEXT(outcome_of(encoded(MARK CLEAN, encodings[k]), NULL, NULL), CLEAN);
    }
    CHECK_TEXT(outcome_of(encoded(CLEAN, "CP1252"), NULL, NULL), CLEAN);
    CHECK_TEXT(warnings_heard(), "");
}

static void another_encoding_must_be_named(void)
{
    const char *text = "town,k\nМосква,1\n", *path = encoded(text, "CP1251");
    CHECK_TEXT(outcome_of(path, "encoding", "cp1251"), text);
    CHECK_CONTAINS(outcome_of(path, "encoding", "utf-8"), "is not valid utf-8");
    CHECK_CONTAINS(outcome_of(path, "encoding", "klingon"), "'klingon' is unknown");
    outcome_of(path, NULL, NULL);
    CHECK_CONTAINS(warnings_heard(), "line 2 is not UTF-8");
}

static void a_decoder_that_waits_for_accents_gives_up_the_last_letter(void)
{
    CHECK_TEXT(outcome_of(sample("k,town\n1,Hanoi"), "encoding", "cp1258"), "k,town\n1,Hanoi\n");
}

/* Appends one gzip member. */
static void pack(const char *bytes, size_t length, lss_buffer *packed)
{
    z_stream zip = {0};
    REQUIRE(deflateInit2(&zip, 6, Z_DEFLATED, 16 + 15, 8, Z_DEFAULT_STRATEGY) == Z_OK);
    zip.next_in = (unsigned char *)bytes;
    zip.avail_in = (uInt)length;
    for (int code = Z_OK; code == Z_OK;) {
        unsigned char out[4096];
        zip.next_out = out;
        zip.avail_out = sizeof out;
        code = deflate(&zip, Z_FINISH);
        lss_buffer_append(packed, (const char *)out, sizeof out - zip.avail_out);
    }
    deflateEnd(&zip);
    REQUIRE(packed->data && !packed->failed);
}

static void gzip_is_unpacked_and_checked(void)
{
    lss_buffer packed = {0};
    pack(CLEAN, strlen(CLEAN), &packed);
    pack("Linz,3\n", 7, &packed);
    CHECK_TEXT(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL), CLEAN "Linz,3\n");
    CHECK_CONTAINS(outcome_of(sample_bytes(packed.data, packed.length - 3), NULL, NULL),
                   "cut short");
    packed.data[packed.length - 6] ^= 1;
    CHECK_CONTAINS(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL), "damaged");
    free(packed.data);
}

static void zeros_after_gzip_data_are_padding(void)
{
    static const char zeros[100000];
    lss_buffer packed = {0};
    pack(CLEAN, strlen(CLEAN), &packed);
    lss_buffer_append(&packed, zeros, sizeof zeros);
    CHECK_TEXT(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL), CLEAN);
    lss_buffer_append(&packed, "Linz,3\n", 7);
    CHECK_CONTAINS(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL), "damaged");
    free(packed.data);
}

static void gzip_that_swells_past_the_limit_is_refused(void)
{
    lss_buffer text = {0}, member = {0}, packed = {0};
    for (int i = 0; i < 1000; i++)
        lss_buffer_format(&text, "%01000d\n", 0);
    pack(text.data, text.length, &member);
    pack("x\n", 2, &packed);
    for (int i = 0; i < 200; i++)
        lss_buffer_append(&packed, member.data, member.length);
    CHECK_CONTAINS(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL),
                   "past the limit");
    free(text.data);
    free(member.data);
    free(packed.data);
}

static void a_dash_is_standard_input(void)
{
    REQUIRE(freopen(sample("x,y\n1,2\n3\n"), "r", stdin));
    CHECK_CONTAINS(outcome_of("-", NULL, NULL), "standard input, line 3");
}

static void other_files_are_named_for_what_they_are(void)
{
    CHECK_SAYS("PK\3\4 and so on",
               "Excel workbook (xlsx) or another zip archive. Save the sheet as CSV");
    CHECK_SAYS("[{\"x\": 1}]", "is JSON");
    CHECK_CONTAINS(outcome_of(sample_bytes("\177ELF\2\1\0\0\0\0", 10), NULL, NULL), "binary file");
}

static void stata_spss_and_sas_files_bring_labels_dates_and_gaps(void)
{
    for (size_t k = 0; k < N_SURVEY_FORMATS; k++) {
        const bool labels = survey_formats[k].labels;
        lss_buffer file = write_survey(&survey_formats[k]), packed = {0};
        REQUIRE(!file.failed);
        char want[200];
        lss_format(
            want, sizeof want,
            "SIZE,SCORE,DAY,TOWN\n%s,1,2020-01-01,Graz\n%s,2,2020-01-01,\n,3,2020-01-01,Graz\n",
            labels ? "large" : "2", labels ? "small" : "1");
        CHECK_TEXT(outcome_of(sample_bytes(file.data, file.length), NULL, NULL), want);
        pack(file.data, file.length, &packed);
        CHECK_TEXT(outcome_of(sample_bytes(packed.data, packed.length), NULL, NULL), want);
        CHECK_CONTAINS(outcome_of(sample_bytes(file.data, 200), NULL, NULL), "cannot be read");
        free(file.data);
        free(packed.data);
    }
}

static void labels_keep_their_order_in_selected_pieces(void)
{
    lss_buffer file = write_survey(&survey_formats[0]);
    lss_reader *reader = open_reader(sample_bytes(file.data, file.length), 1, NULL, NULL);
    lss_table *table = NULL;
    lss_error err;
    REQUIRE_OK(lss_reader_select(reader, "size", &err), err);
    REQUIRE_OK(lss_reader_select(reader, "town", &err), err);
    REQUIRE_OK(lss_reader_next(reader, 2, &table, &err), err);
    CHECK_TEXT(as_csv(table), "SIZE,TOWN\nlarge,Graz\nsmall,\n");
    CHECK(table->columns[0].ordered);
    CHECK_TEXT(table->columns[0].texts[0], "small");
    lss_table_free(table);
    REQUIRE_OK(lss_reader_next(reader, 2, &table, &err), err);
    CHECK_CONTAINS(lss_table_place(table, 0).text, "row 3");
    lss_table_free(table);
    CHECK(lss_reader_next(reader, 2, &table, &err) == LSS_OK && !table);
    lss_reader_free(reader);
    free(file.data);
}

CU_TestInfo tests[] = {
    TEST(the_usual_encodings_are_recognised),
    TEST(another_encoding_must_be_named),
    TEST(a_decoder_that_waits_for_accents_gives_up_the_last_letter),
    TEST(gzip_is_unpacked_and_checked),
    TEST(zeros_after_gzip_data_are_padding),
    TEST(gzip_that_swells_past_the_limit_is_refused),
    TEST(a_dash_is_standard_input),
    TEST(other_files_are_named_for_what_they_are),
    TEST(stata_spss_and_sas_files_bring_labels_dates_and_gaps),
    TEST(labels_keep_their_order_in_selected_pieces),
    CU_TEST_INFO_NULL,
};
