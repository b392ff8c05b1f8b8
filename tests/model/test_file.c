#include "tests/model/fixture.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

static fixture *fit_rich_model(size_t n_rows)
{
    return fit_model(n_rows,
                     LIST("y ~ s(x, k=5) + la(g, fuse=nominal) + re(id)", "sigma ~ log(x) + la(z)"),
                     LIST("grid", "2"));
}

static char *text_of(const lss_model *model)
{
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_model_to_json(model, &out, document);
    char *text = lss_json_print(document);
    cJSON_Delete(document);
    REQUIRE(text && !out.failed);
    return text;
}

static cJSON *document_of(const lss_model *model)
{
    lss_error err;
    cJSON *document = NULL;
    char *text = text_of(model);
    REQUIRE_OK(lss_json_parse(text, strlen(text), &document, &err), err);
    free(text);
    return document;
}

static void save_and_load(fixture *f)
{
    char path[] = "/tmp/lss-model-XXXXXX";
    lss_error err;
    close(mkstemp(path));
    REQUIRE_OK(lss_model_save(f->model, path, &err), err);
    lss_model_free(f->model);
    REQUIRE_OK(lss_model_load(f->context, path, &f->model, &err), err);
    unlink(path);
}

static void check_round_trip(fixture *f)
{
    const char *const *options =
        LIST("quantiles", "0.1", "mean", "true", "terms", "true", "interval", "0.9");
    lss_error err;
    char *files[2], *summaries[2];
    const lss_table *predictions[2];
    for (size_t j = 0; j < 2; j++) {
        files[j] = text_of(f->model);
        REQUIRE_OK(lss_model_summary(f->model, LSS_SUMMARY_JSON, &summaries[j], &err), err);
        predictions[j] = apply(f, lss_predictor_predict, f->data, options);
        save_and_load(f);
    }
    CHECK(same_bits(predictions[0], 0, predictions[1]));
    CHECK(strcmp(files[0], files[1]) == 0);
    CHECK(strcmp(summaries[0], summaries[1]) == 0);
    for (size_t j = 0; j < 2; j++) {
        free(files[j]);
        lss_text_free(summaries[j]);
    }
}

static void a_loaded_model_gives_the_same_bits(void)
{
    fixture *f = fit_rich_model(200);
    check_round_trip(f);
    add_draws(f->model, LSS_DRAWS_POSTERIOR, 3)[0] += 0.3;
    check_round_trip(f);
    free_fixture(f);
}

static void the_file_does_not_grow_with_the_rows(void)
{
    fixture *few = fit_rich_model(200), *many = fit_rich_model(4000);
    char *small = text_of(few->model), *large = text_of(many->model);
    CHECK(strlen(large) < strlen(small) + 2000);
    free(small);
    free(large);
    free_fixture(few);
    free_fixture(many);
}

static void a_newer_format_is_refused_and_new_fields_are_ignored(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    cJSON *document = document_of(f->model);
    lss_error err;
    lss_model *model = NULL;
    cJSON_AddStringToObject(document, "comment", "later");
    cJSON_AddTrueToObject(cJSON_GetObjectItem(document, "fit"), "checked");
    CHECK(lss_model_from_json(f->context, document, &model, &err) == LSS_OK);
    lss_model_free(model);
    cJSON_GetObjectItem(document, "format")->valuedouble = 2;
    CHECK(lss_model_from_json(f->context, document, &model, &err) == LSS_ERROR_DATA && !model);
    CHECK_CONTAINS(err.message, "needs a newer release");
    cJSON_DeleteItemFromObject(document, "format");
    CHECK(lss_model_from_json(f->context, document, &model, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "not a model file");
    cJSON_Delete(document);
    free_fixture(f);
}

static void a_short_list_of_amplitudes_is_named(void)
{
    fixture *f = fit_model(50, LIST("y ~ x"), NULL);
    cJSON *document = document_of(f->model);
    cJSON_DeleteItemFromArray(
        cJSON_GetObjectItem(cJSON_GetObjectItem(document, "fit"), "amplitudes"), 0);
    lss_error err;
    lss_model *model = NULL;
    CHECK(lss_model_from_json(f->context, document, &model, &err) == LSS_ERROR_DATA);
    CHECK_CONTAINS(err.message, "\"amplitudes\"");
    cJSON_Delete(document);
    free_fixture(f);
}

/* Exchanges what two nodes hold, and leaves them in their places. */
static void exchange(cJSON *a, cJSON *b)
{
    const cJSON first = *a, second = *b;
    *a = (cJSON){first.next,         first.prev,      second.child,       second.type,
                 second.valuestring, second.valueint, second.valuedouble, first.string};
    *b = (cJSON){second.next,       second.prev,    first.child,       first.type,
                 first.valuestring, first.valueint, first.valuedouble, second.string};
}

/* Tries each value in place of each field, and of the first two entries of each list. */
static size_t damage(const cJSON *document, cJSON *parent, cJSON *values)
{
    size_t count = 0, position = 0;
    for (cJSON *item = parent->child; item && (item->string || position++ < 2); item = item->next) {
        for (cJSON *value = values->child; value; value = value->next, count++) {
            exchange(item, value);
            char *text = lss_json_print(document);
            REQUIRE(text);
            LLVMFuzzerTestOneInput((const uint8_t *)text, strlen(text));
            free(text);
            exchange(item, value);
        }
        count += damage(document, item, values);
    }
    return count;
}

static void no_damaged_field_causes_a_fault(void)
{
    const char *list = "[null, 0, 3, -1e300, \"g\", []]";
    fixture *f = fit_rich_model(100);
    add_draws(f->model, LSS_DRAWS_BOOTSTRAP, 2);
    cJSON *document = document_of(f->model), *values = NULL;
    REQUIRE(lss_json_parse(list, strlen(list), &values, NULL) == LSS_OK);
    CHECK(damage(document, document, values) > 500);
    cJSON_Delete(values);
    cJSON_Delete(document);
    free_fixture(f);
}

CU_TestInfo tests[] = {
    TEST(a_loaded_model_gives_the_same_bits),
    TEST(the_file_does_not_grow_with_the_rows),
    TEST(a_newer_format_is_refused_and_new_fields_are_ignored),
    TEST(a_short_list_of_amplitudes_is_named),
    TEST(no_damaged_field_causes_a_fault),
    CU_TEST_INFO_NULL,
};
