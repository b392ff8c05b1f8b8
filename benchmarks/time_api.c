/* The two jobs that go through the C API.
 *
 *     time_api read TABLE    reads every column of a file, for the caller to time
 *     time_api row MODEL     prints the seconds per row of a model of age alone, from 0 to 20 */
#include <lss/lss.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { N_ROWS = 2000000, MOST_PARAMETERS = 4, OLDEST = 20 };

static lss_status read_table(const lss_context *context, const char *path, lss_error *err)
{
    lss_table *table = NULL;
    const lss_status status = lss_table_read(context, path, &table, err);
    lss_table_free(table);
    return status;
}

static lss_status time_rows(lss_predictor *predictor, lss_error *err)
{
    lss_status status = LSS_OK;
    const clock_t started = clock();
    for (size_t i = 0; i < N_ROWS && status == LSS_OK; i++) {
        /* A prime stride scatters the ages, so that one row does not foretell the next. */
        const double age = OLDEST * (double)(i * 611953 % N_ROWS) / N_ROWS;
        double parameters[MOST_PARAMETERS];
        status = lss_predictor_row(predictor, &age, NULL, parameters, err);
    }
    printf("%g\n", (double)(clock() - started) / CLOCKS_PER_SEC / N_ROWS);
    return status;
}

static lss_status predict_rows(const lss_context *context, const char *path, lss_error *err)
{
    lss_model *model = NULL;
    lss_predictor *predictor = NULL;
    lss_status status = lss_model_load(context, path, &model, err);
    if (status == LSS_OK)
        status = lss_predictor_create(model, &predictor, err);
    if (status == LSS_OK) {
        const bool suits =
            lss_predictor_inputs(predictor) == 1 && lss_model_parameters(model) <= MOST_PARAMETERS;
        *err = (lss_error){LSS_ERROR_USAGE, "the model needs one input and at most 4 parameters"};
        status = suits ? time_rows(predictor, err) : LSS_ERROR_USAGE;
    }
    lss_predictor_free(predictor);
    lss_model_free(model);
    return status;
}

int main(int argc, char **argv)
{
    const bool reads = argc == 3 && strcmp(argv[1], "read") == 0;
    if (!reads && !(argc == 3 && strcmp(argv[1], "row") == 0)) {
        fputs("Usage: time_api read TABLE | time_api row MODEL\n", stderr);
        return 2;
    }
    lss_error err;
    lss_context *context = NULL;
    lss_status status = lss_context_create(&context, &err);
    if (status == LSS_OK)
        status = reads ? read_table(context, argv[2], &err) : predict_rows(context, argv[2], &err);
    if (status != LSS_OK)
        fprintf(stderr, "%s\n", err.message);
    lss_context_free(context);
    return status == LSS_OK ? EXIT_SUCCESS : EXIT_FAILURE;
}
