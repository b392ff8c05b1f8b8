/*     allocations MODEL DATA (FORMULA | --OPTION=VALUE)...
 *
 * Reads, fits, saves, loads, describes and predicts, with each allocation failing in turn. Each
 * time the outcome must be LSS_ERROR_MEMORY, or else the very results of an undisturbed run. No
 * block may leak, and the model file must stay whole. Prints the number of allocations.
 * With LSS_SKIP_REPEATS set, a chain of calls fails only the first two times. */
#include "failing_heap.h"

#include <lss/lss.h>

#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

typedef struct {
    const char *path; /* Of the model. */
    char **words;
    lss_context *context;
    lss_table *data;
    lss_spec *spec;
    lss_model *model;
    lss_predictor *predictor;
    uint64_t digest; /* Of all results. */
    lss_error err;
} run;

static void absorb(uint64_t *digest, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        *digest = (*digest ^ ((const unsigned char *)bytes)[i]) * 1099511628211U;
}

static uint64_t digest_of_file(const char *path)
{
    uint64_t digest = 1;
    char bytes[4096];
    FILE *file = fopen(path, "r");
    for (size_t count = 1; file && count > 0; absorb(&digest, bytes, count))
        count = fread(bytes, 1, sizeof bytes, file);
    return file && fclose(file) == 0 ? digest : 0;
}

/* Takes in a result. Not every model has every result, so only a lack of memory is passed on. */
static lss_status note(run *r, lss_status status, lss_table **result)
{
    for (size_t j = 0; status == LSS_OK && j < lss_table_columns(*result); j++)
        if (lss_table_numbers(*result, j))
            absorb(&r->digest, lss_table_numbers(*result, j),
                   lss_table_rows(*result) * sizeof(double));
    absorb(&r->digest, &status, sizeof status);
    lss_table_free(*result);
    *result = NULL;
    return status == LSS_ERROR_MEMORY ? status : LSS_OK;
}

static lss_status specify(run *r)
{
    lss_status status = lss_spec_create(&r->spec, &r->err);
    for (char **word = r->words + 1; *word && status == LSS_OK; word++) {
        char name[64];
        status = sscanf(*word, "--%63[^=]", name) == 1
                     ? lss_spec_set(r->spec, name, strchr(*word, '=') + 1, &r->err)
                     : lss_spec_add_formula(r->spec, *word, &r->err);
    }
    return status;
}

static lss_status fit(run *r)
{
    lss_status status = lss_context_create(&r->context, &r->err);
    if (status != LSS_OK)
        return status;
    lss_context_set_threads(r->context, 1);
    status = lss_table_read(r->context, r->words[0], &r->data, &r->err);
    if (status == LSS_OK)
        status = specify(r);
    return status == LSS_OK ? lss_model_fit(r->context, r->spec, r->data, &r->model, &r->err)
                            : status;
}

static lss_status save_and_load(run *r)
{
    const lss_status status = lss_model_save(r->model, r->path, &r->err);
    lss_model_free(r->model);
    r->model = NULL;
    return status == LSS_OK ? lss_model_load(r->context, r->path, &r->model, &r->err) : status;
}

static lss_status describe(run *r)
{
    char *text = NULL;
    lss_table *table = NULL;
    lss_status status = lss_model_summary(r->model, LSS_SUMMARY_TEXT, &text, &r->err);
    absorb(&r->digest, text, text ? strlen(text) : 0);
    lss_text_free(text);
    if (status == LSS_OK)
        status = note(r, lss_model_coefficients(r->model, 0.9, &table, &r->err), &table);
    if (status == LSS_OK)
        status = note(r, lss_model_path(r->model, &table, &r->err), &table);
    if (status == LSS_OK)
        status = note(r, lss_model_samples(r->model, &table, &r->err), &table);
    if (status == LSS_OK)
        status = note(r, lss_model_effect(r->model, 1, 0.9, &table, &r->err), &table);
    return status;
}

static lss_status predict(run *r)
{
    lss_table *table = NULL;
    lss_status status = lss_predictor_create(r->model, &r->predictor, &r->err);
    if (status == LSS_OK)
        status = note(r, lss_predictor_predict(r->predictor, r->data, &table, &r->err), &table);
    if (status == LSS_OK && lss_predictor_set(r->predictor, "interval", "0.9", &r->err) != LSS_OK)
        status = r->err.status == LSS_ERROR_MEMORY ? LSS_ERROR_MEMORY : LSS_OK;
    if (status == LSS_OK)
        status = note(r, lss_predictor_predict(r->predictor, r->data, &table, &r->err), &table);
    if (status == LSS_OK)
        status = note(r, lss_predictor_residuals(r->predictor, r->data, &table, &r->err), &table);
    if (status == LSS_OK)
        status = note(r, lss_predictor_simulate(r->predictor, r->data, &table, &r->err), &table);
    return status;
}

static lss_status go_through(run *r)
{
    lss_status (*const stages[])(run *) = {fit, save_and_load, describe, predict};
    lss_status status = LSS_OK;
    for (size_t s = 0; s < sizeof stages / sizeof *stages && status == LSS_OK; s++)
        status = stages[s](r);
    lss_predictor_free(r->predictor);
    lss_model_free(r->model);
    lss_spec_free(r->spec);
    lss_table_free(r->data);
    lss_context_free(r->context);
    return status;
}

static int complain(const char *fault, const run *r)
{
    (void)fprintf(stderr, "%s (%s)\n", fault, r->err.message);
    return EXIT_FAILURE;
}

int main(int argc, char **argv)
{
    prepare_heap();
    run calm = {.path = argv[1], .words = argv + 2}, troubled = calm;
    if (argc < 4 || go_through(&calm) != LSS_OK)
        return complain("the undisturbed run failed", &calm);
    const uint64_t file = digest_of_file(calm.path);
    const long n_live = heap.n_live;

    heap.armed = true;
    const lss_status status = go_through(&troubled);
    heap.armed = false;
    if (status == LSS_OK ? troubled.digest != calm.digest : status != LSS_ERROR_MEMORY)
        return complain(status == LSS_OK ? "other results" : "the wrong status", &troubled);
    if (heap.n_live > n_live)
        return complain("a leak", &troubled);
    if (digest_of_file(calm.path) != file)
        return complain("another model file", &troubled);
    if (heap.has_failed)
        _exit(EXIT_SUCCESS);
    printf("%ld\n", heap.n_trials);
    return heap.n_faults > 0;
}
