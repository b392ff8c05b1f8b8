/* Options, saving, the support check and the registry: above all, what their errors say. */
#include "tests/family/fixture.h"

#include <stdlib.h>
#include <string.h>

static void bad_options_say_what_to_do(void)
{
    static const char *const cases[][2] = {
        {"family=weibul", "did you mean weibull?"},
        {"family=mine", "--plugin"},
        {"link=lgo", "no link 'lgo'; use identity"},
        {"link=nu=log", "the parameters of NO are mu, sigma"},
        {"link=shiftedlog", "needs a number"},
        {"family=BE link=shiftedlog:3", "reaches no value"},
        {"censor=3", "LOW:HIGH"},
        {"truncate=2:1", "LOW below HIGH"},
        {"family=PO censor=:2.5", "whole numbers"},
        {"family=GA truncate=:-1", "no range of values"},
        {"family=quasipoisson censor=:5", "a loss"},
        {"variance-power=2", "for the family quasi"},
        {"family=quasi variance-power=-1", "from 0 to 10"},
    };
    for (size_t j = 0; j < COUNT(cases); j++) {
        fixture f;
        CHECK(fixture_try(&f, cases[j][0]) == LSS_ERROR_USAGE);
        CHECK_CONTAINS(f.err.message, cases[j][1]);
        fixture_close(&f);
    }
}

static lss_status load(fixture *f, const char *text)
{
    cJSON *document = NULL;
    REQUIRE_OK(lss_json_parse(text, strlen(text), &document, &f->err), f->err);
    lss_json_reader in = {&f->arena, &f->err, LSS_OK};
    lss_distribution_load(&f->distribution, &f->context->families, &in, document);
    cJSON_Delete(document);
    return in.status;
}

static void a_saved_distribution_has_the_same_likelihood(void)
{
    const char *const options[] = {"family=gamma link=shiftedlog:0.1,sigma=softplus censor=:2",
                                   "family=NBI truncate=0:9", "family=quasi variance-power=1.3"};
    const double eta[] = {0.4, -0.2};
    for (size_t j = 0; j < COUNT(options); j++) {
        fixture f;
        fixture_open(&f, options[j], NULL);
        const double before = evaluate_at(&f, eta, 3, 3);
        lss_json_writer out = {0};
        cJSON *document = cJSON_CreateObject();
        lss_distribution_save(&f.distribution, &out, document);
        char *text = lss_json_print(document);
        REQUIRE(text);
        REQUIRE_OK(load(&f, text), f.err);
        CHECK(isfinite(before) && evaluate_at(&f, eta, 3, 3) == before);
        free(text);
        cJSON_Delete(document);
        fixture_close(&f);
    }
}

static void a_model_with_an_unknown_family_asks_for_its_plugin(void)
{
    fixture f;
    fixture_open(&f, "family=NO", NULL);
    CHECK(load(&f, "{\"family\": \"mine\"}") == LSS_ERROR_DATA);
    CHECK_CONTAINS(f.err.message, "'mine'");
    CHECK_CONTAINS(f.err.message, "--plugin");
    CHECK(load(&f, "{\"family\": \"PO\", \"links\": {\"mu\": \"cube\"}}") == LSS_ERROR_DATA);
    fixture_close(&f);
}

static void an_impossible_response_names_a_family_that_allows_it(void)
{
    static const struct {
        const char *options;
        double y[3];
        const char *why, *advice;
    } cases[] = {
        {"family=GA", {2.5, 0, 0}, "a positive response", "ZAGA allows zeros."},
        {"family=LOGNO", {2.5, 0, 0}, "a positive response", "ZAGA allows zeros."},
        {"family=GA", {2.5, -1, 0}, "a positive response", "NO allows negative values."},
        {"family=BE", {0.5, 0, 0}, "above 0 and below 1", "BEINF0 allows zeros."},
        {"family=BE", {0.5, 1, 1}, "above 0 and below 1", "BEINF1 allows ones."},
        {"family=BE", {0.5, 0, 1}, "above 0 and below 1", "BEINF allows zeros."},
        {"family=PO", {0, 1.5, 2.5}, "a whole number of at least 0", "quasipoisson allows"},
        {"family=BI", {0, 0.5, 0.2}, "the number of trials", "quasibinomial allows"},
        {"family=BI", {0, 2, 3}, "the number of trials", "cbind(successes, failures)"},
        {"family=PO truncate=0:", {1, 0, 0}, "only values from 1", ""},
    };
    for (size_t j = 0; j < COUNT(cases); j++) {
        fixture f;
        fixture_open(&f, cases[j].options, NULL);
        const double *column = cases[j].y;
        const lss_response response = {
            1, &column, f.distribution.family.flags & LSS_TRIALS ? (double[]){1, 1, 1} : NULL,
            NULL};
        const lss_misfit misfit = lss_distribution_check(&f.distribution, 3, &response);
        CHECK(misfit.count == 2 && misfit.first == 1);
        CHECK_CONTAINS(misfit.why, cases[j].why);
        CHECK_CONTAINS(misfit.advice, cases[j].advice);
        fixture_close(&f);
    }
}

static void a_start_respects_a_link_that_the_family_did_not_expect(void)
{
    const double y[] = {-3, -1, 0.5}, *column = y;
    const lss_response response = {.n_columns = 1, .columns = &column};
    double eta[MAX_THETA];
    fixture f;
    fixture_open(&f, "family=NO link=log", NULL);
    REQUIRE_OK(lss_distribution_start(&f.distribution, 3, &response, NULL, eta, &f.err), f.err);
    CHECK(isfinite(evaluate_at(&f, eta, -3, -3)));
    fixture_close(&f);
}

static void expect_refusal(fixture *f, lss_family family, const char *message)
{
    const size_t count = f->context->families.count;
    CHECK(lss_context_add_family(f->context, &family, &f->err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(f->err.message, message);
    CHECK(f->context->families.count == count);
}

#define EXPECT_REFUSED(field, value, message)                                                      \
    do {                                                                                           \
        lss_family family = sound;                                                                 \
        family.field = (value);                                                                    \
        expect_refusal(&f, family, message);                                                       \
    } while (0)

static void a_faulty_table_is_refused(void)
{
    static const lss_parameter no_range[] = {{.name = "a", .link = "log"}};
    static const lss_parameter bad_link[] = {{.name = "a", .link = "ln", .upper = 1}};
    fixture f;
    fixture_open(&f, "family=PO", NULL);
    lss_family sound = f.distribution.family;
    sound.name = "mine";
    sound.aliases = NULL;
    EXPECT_REFUSED(abi, 99, "ABI version 99");
    EXPECT_REFUSED(size, 8, "LSS_FAMILY_HEADER");
    EXPECT_REFUSED(name, NULL, "needs a name");
    EXPECT_REFUSED(name, "Gaussian", "already taken by family NO");
    EXPECT_REFUSED(aliases, "ours, po", "'po' is already taken");
    EXPECT_REFUSED(log_density, NULL, "log_density is missing");
    EXPECT_REFUSED(n_parameters, 0, "from 1 to");
    EXPECT_REFUSED(upper, 0, "the support is empty");
    EXPECT_REFUSED(parameters, no_range, "the range of a is empty");
    EXPECT_REFUSED(parameters, bad_link, "no link 'ln'");
    fixture_close(&f);
}

static void a_shorter_table_from_an_earlier_release_is_completed(void)
{
    fixture f;
    fixture_open(&f, "family=PO", NULL);
    lss_family early = f.distribution.family;
    early.name = "early";
    early.aliases = NULL;
    early.size = offsetof(lss_family, information);
    const lss_family *found = NULL;
    REQUIRE_OK(lss_context_add_family(f.context, &early, &f.err), f.err);
    REQUIRE_OK(lss_registry_find(&f.context->families, "EARLY", &found, &f.err), f.err);
    CHECK(found->derivatives && !found->information && !found->start);
    fixture_close(&f);
}

CU_TestInfo tests[] = {
    TEST(bad_options_say_what_to_do),
    TEST(a_saved_distribution_has_the_same_likelihood),
    TEST(a_model_with_an_unknown_family_asks_for_its_plugin),
    TEST(an_impossible_response_names_a_family_that_allows_it),
    TEST(a_start_respects_a_link_that_the_family_did_not_expect),
    TEST(a_faulty_table_is_refused),
    TEST(a_shorter_table_from_an_earlier_release_is_completed),
    CU_TEST_INFO_NULL,
};
