/* libFuzzer entry point for the model reader. Whatever loads must also summarise, predict and
 * save again without a fault. */
#include "api/predict/predictor.h"
#include "tests/fuzz/input.h"

#include <lss/lss.h>

#include <math.h>
#include <stdlib.h>

static void describe(const lss_model *model)
{
    char *text = NULL;
    lss_table *tables[3] = {0};
    lss_model_summary(model, LSS_SUMMARY_TEXT, &text, NULL);
    lss_text_free(text);
    lss_model_coefficients(model, 0.95, &tables[0], NULL);
    lss_model_path(model, &tables[1], NULL);
    lss_model_samples(model, &tables[2], NULL);
    for (size_t j = 0; j < 3; j++)
        lss_table_free(tables[j]);
    for (size_t t = 0; t < lss_model_terms(model); t++) {
        lss_model_effect(model, t, 0.95, &tables[0], NULL);
        lss_model_outlines(model, t, &tables[1], NULL);
        lss_table_free(tables[0]);
        lss_table_free(tables[1]);
    }
}

/* A typical row, one with new levels and far values, and one with gaps. */
static lss_table *make_rows(const lss_inputs *inputs)
{
    lss_table *table = NULL;
    lss_table_create(3, &table, NULL);
    for (size_t j = 0; table && j < inputs->count; j++) {
        const lss_input_summary response = {.typical = 1};
        const lss_input_summary *summary =
            j < inputs->n_covariates ? &inputs->summaries[j] : &response;
        if (summary->is_text) {
            const char *const texts[] = {summary->typical_text, "new", NULL};
            lss_table_add_text(table, inputs->names[j], texts, NULL);
            continue;
        }
        double *numbers = lss_table_new_numbers(table, inputs->names[j]);
        if (numbers) {
            numbers[0] = summary->typical;
            numbers[1] = 2 * fabs(summary->max) + 1;
        }
    }
    return table;
}

static void apply(lss_predictor *predictor)
{
    static const lss_option options[] = {{"unseen", "average"}, {"terms", "true"},
                                         {"mean", "true"},      {"quantiles", "0.9"},
                                         {"points", "2"},       {"interval", "0.9"}};
    lss_table *rows = make_rows(&predictor->inputs), *results[4] = {0};
    for (size_t j = 0; j < sizeof options / sizeof *options; j++) {
        lss_predictor_set(predictor, options[j].name, options[j].value, NULL);
        lss_predictor_predict(predictor, rows, &results[0], NULL);
        lss_table_free(results[0]);
    }
    lss_predictor_residuals(predictor, rows, &results[0], NULL);
    lss_predictor_score(predictor, rows, &results[1], NULL);
    lss_predictor_simulate(predictor, rows, &results[2], NULL);
    lss_predictor_centiles(predictor, &results[3], NULL);
    for (size_t j = 0; j < 4; j++)
        lss_table_free(results[j]);
    lss_table_free(rows);
}

static void save(const lss_model *model)
{
    lss_json_writer out = {0};
    cJSON *document = cJSON_CreateObject();
    lss_model_to_json(model, &out, document);
    cJSON_Delete(document);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    static lss_context *context;
    if (!context) {
        require(lss_context_create(&context, NULL) == LSS_OK);
        lss_context_set_threads(context, 1);
    }
    cJSON *document = NULL;
    lss_model *model = NULL;
    lss_predictor *predictor = NULL;
    if (lss_json_parse((const char *)data, size, &document, NULL) == LSS_OK &&
        lss_model_from_json(context, document, &model, NULL) == LSS_OK) {
        describe(model);
        save(model);
        if (lss_predictor_create(model, &predictor, NULL) == LSS_OK)
            apply(predictor);
    }
    lss_predictor_free(predictor);
    lss_model_free(model);
    cJSON_Delete(document);
    return 0;
}
