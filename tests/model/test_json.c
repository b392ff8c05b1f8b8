#include "core/base/json.h"
#include "core/base/text.h"
#include "core/numeric/random.h"
#include "tests/support/check.h"

#include <math.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

static cJSON *parse(const char *text)
{
    lss_error err;
    cJSON *document = NULL;
    REQUIRE_OK(lss_json_parse(text, strlen(text), &document, &err), err);
    return document;
}

static cJSON *print_and_parse(cJSON *document)
{
    char *text = lss_json_print(document);
    REQUIRE(text);
    cJSON_Delete(document);
    document = parse(text);
    free(text);
    return document;
}

static void doubles_keep_every_bit(void)
{
    enum { COUNT = 5000 };
    static double values[COUNT] = {-0.0, 5e-324, 1.7976931348623157e308, 0.1};
    lss_random random = lss_random_stream(1, 0);
    for (size_t i = 4; i < COUNT; i++)
        values[i] = ldexp(lss_random_normal(&random), (int)lss_random_below(&random, 2000) - 1000);
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_json_add_numbers(&out, document, "list", COUNT, values);
    lss_json_add_number(&out, document, "one", values[9]);
    lss_json_add_number(&out, document, "none", INFINITY);
    document = print_and_parse(document);

    lss_arena arena = {0};
    lss_json_reader in = {&arena, NULL, LSS_OK};
    const double *read = lss_json_numbers(&in, document, "list", COUNT);
    REQUIRE(read && !out.failed);
    for (size_t i = 0; i < COUNT; i++)
        CHECK(read[i] == values[i] && !signbit(read[i]) == !signbit(values[i]));
    CHECK(lss_json_number(&in, document, "one") == values[9]);
    CHECK(lss_json_number_or(&in, document, "none", 7) == 7);
    lss_arena_free(&arena);
    cJSON_Delete(document);
}

static void any_bytes_become_valid_text_and_come_back(void)
{
    const char *bytes =
        "\"\\\n\x1b \xc3\xa4 \xf0\x9f\x99\x82 \xe4 \xc0\xaf \xed\xa0\x80 \xc2\x9b\xe2";
    cJSON *document = cJSON_CreateString(bytes);
    char *text = lss_json_print(document);
    CHECK_CONTAINS(text,
                   "\"\\\"\\\\\\u000a\\u001b \xc3\xa4 \xf0\x9f\x99\x82 \\udce4 \\udcc0\\udcaf "
                   "\\udced\\udca0\\udc80 \\u009b\\udce2\"");
    free(text);
    document = print_and_parse(document);
    CHECK(strcmp(document->valuestring, bytes) == 0);
    cJSON_Delete(document);
}

static void escapes_are_decoded(void)
{
    cJSON *document = parse("\xef\xbb\xbf \"\\u00E4\\u20ac\\ud83d\\ude42\\t\\/\" ");
    CHECK(strcmp(document->valuestring, "\xc3\xa4\xe2\x82\xac\xf0\x9f\x99\x82\t/") == 0);
    cJSON_Delete(document);
}

static void bad_syntax_is_refused_with_its_line(void)
{
    static const char *const texts[] = {
        "\n",          "{\n\"a\": 1,}", "[1,\n2",        "\n[1 2]",       "\n{a: 1}",
        "\n{\"a\" 1}", "\n\"\\x\"",     "\n\"\\u0000\"", "\n\"\\ud800\"", "\n\"\\u12",
        "\n\"open",    "\n[1-2]",       "\n[1] extra",   "\nnul",         "\n\"\t\""};
    for (size_t j = 0; j < sizeof texts / sizeof *texts; j++) {
        lss_error err = {0};
        cJSON *document = NULL;
        CHECK(lss_json_parse(texts[j], strlen(texts[j]), &document, &err) == LSS_ERROR_DATA);
        CHECK(!document);
        CHECK_CONTAINS(err.message, "line 2");
    }
}

static void deep_nesting_is_refused(void)
{
    static char text[100000];
    memset(text, '[', sizeof text);
    lss_error err;
    cJSON *document = NULL;
    CHECK(lss_json_parse(text, sizeof text, &document, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "nested more than 64");
}

static void the_first_bad_field_is_named(void)
{
    cJSON *document = parse("{\"half\": 0.5, \"list\": [1, 9], \"name\": \"x\"}");
    lss_arena arena = {0};
    lss_error err;
    size_t count = 0;
    lss_json_reader in = {&arena, &err, LSS_OK};
    CHECK(lss_json_count(&in, document, "half", 10) == 0);
    CHECK(!lss_json_text(&in, document, "name") && in.status == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "\"half\"");
    in.status = LSS_OK;
    CHECK(!lss_json_counts(&in, document, "list", 9, &count) && count == 0);
    in.status = LSS_OK;
    CHECK(!lss_json_numbers(&in, document, "list", 3));
    CHECK_CONTAINS(err.message, "wrong number of entries");
    lss_arena_free(&arena);
    cJSON_Delete(document);
}

static lss_status write_on_a_full_disk(const cJSON *document, const char *path)
{
    struct rlimit before;
    REQUIRE(getrlimit(RLIMIT_FSIZE, &before) == 0 && signal(SIGXFSZ, SIG_IGN) != SIG_ERR);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &(struct rlimit){4, before.rlim_max}) == 0);
    const lss_status status = lss_json_write_file(document, path, NULL);
    REQUIRE(setrlimit(RLIMIT_FSIZE, &before) == 0);
    return status;
}

static void a_file_is_replaced_whole_or_not_at_all(void)
{
    char folder[] = "/tmp/lss-json-XXXXXX", path[64], link[64];
    REQUIRE(mkdtemp(folder));
    lss_format(path, sizeof path, "%s/file", folder);
    lss_format(link, sizeof link, "%s/link", folder);
    cJSON *first = parse("[1]"), *second = parse("[1, 2, 3]"), *found = NULL;
    lss_error err;
    REQUIRE_OK(lss_json_write_file(first, path, &err), err);
    REQUIRE(chmod(path, 0600) == 0 && symlink(path, link) == 0);

    CHECK(write_on_a_full_disk(second, path) == LSS_ERROR_FILE);
    REQUIRE_OK(lss_json_read_file(path, &found, &err), err);
    CHECK(cJSON_Compare(found, first, true));
    cJSON_Delete(found);

    REQUIRE_OK(lss_json_write_file(second, link, &err), err);
    REQUIRE_OK(lss_json_read_file(path, &found, &err), err);
    CHECK(cJSON_Compare(found, second, true));
    struct stat about;
    CHECK(stat(path, &about) == 0 && (about.st_mode & 0777) == 0600);
    CHECK(unlink(link) == 0 && unlink(path) == 0 && rmdir(folder) == 0); /* Nothing else is left. */
    cJSON_Delete(found);
    cJSON_Delete(first);
    cJSON_Delete(second);
}

CU_TestInfo tests[] = {
    TEST(doubles_keep_every_bit),
    TEST(any_bytes_become_valid_text_and_come_back),
    TEST(escapes_are_decoded),
    TEST(bad_syntax_is_refused_with_its_line),
    TEST(deep_nesting_is_refused),
    TEST(the_first_bad_field_is_named),
    TEST(a_file_is_replaced_whole_or_not_at_all),
    CU_TEST_INFO_NULL,
};
