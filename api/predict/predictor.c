#include "api/predict/predictor.h"

#include "core/table/reader.h"

#include <math.h>
#include <stdlib.h>

lss_batch_plan lss_predictor_plan(const lss_predictor *predictor)
{
    return (lss_batch_plan){.model = predictor->model,
                            .excluded = predictor->settings.excluded,
                            .average = predictor->settings.unseen == LSS_RULE_AVERAGE};
}

lss_data_request lss_predictor_request(const lss_predictor *predictor)
{
    static const lss_unseen handling[] = {[LSS_RULE_ERROR] = LSS_UNSEEN_ERROR,
                                          [LSS_RULE_AVERAGE] = LSS_UNSEEN_KEEP,
                                          [LSS_RULE_EMPTY] = LSS_UNSEEN_DROP};
    return (lss_data_request){.unseen = handling[predictor->settings.unseen],
                              .excluded = predictor->settings.excluded};
}

lss_status lss_require_distribution(const lss_model *model, const char *what, lss_error *err)
{
    const lss_family *family = &model->design.distribution.family;
    if (!(family->flags & LSS_LOSS))
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "family %s is a loss without a distribution, so it gives %s but no %s",
                    family->name, family->parameters[0].name, what);
}

static lss_status prepare(lss_predictor *predictor, lss_error *err)
{
    const lss_model *model = predictor->model;
    lss_status status =
        lss_settings_make(model, &(lss_options){0}, NULL, NULL, &predictor->settings, err);
    if (status == LSS_OK)
        status = lss_inputs_init(&predictor->inputs, &model->design, &predictor->arena, err);
    predictor->row_data.frame = (lss_frame){.n_rows = 1, .values = predictor->inputs.values};
    const lss_batch_plan plan = lss_predictor_plan(predictor);
    if (status == LSS_OK)
        status = lss_batch_init(&predictor->row, &plan, 1, &predictor->arena, err);
    return status;
}

lss_status lss_predictor_create(const lss_model *model, lss_predictor **predictor, lss_error *err)
{
    *predictor = calloc(1, sizeof **predictor);
    if (!*predictor)
        return LSS_OUT_OF_MEMORY(err);
    (*predictor)->model = model;
    const lss_status status = prepare(*predictor, err);
    if (status != LSS_OK) {
        lss_predictor_free(*predictor);
        *predictor = NULL;
    }
    return status;
}

void lss_predictor_free(lss_predictor *predictor)
{
    if (!predictor)
        return;
    lss_arena_free(&predictor->settings.arena);
    lss_arena_free(&predictor->arena);
    free(predictor);
}

lss_status lss_predictor_set(lss_predictor *predictor, const char *option, const char *value,
                             lss_error *err)
{
    if (!option)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "an option needs a name");
    lss_settings settings;
    const lss_status status = lss_settings_make(predictor->model, &predictor->settings.options,
                                                option, value, &settings, err);
    if (status != LSS_OK) {
        lss_arena_free(&settings.arena);
        return status;
    }
    lss_arena_free(&predictor->settings.arena);
    predictor->settings = settings;
    predictor->row.plan = lss_predictor_plan(predictor);
    predictor->so_far = (struct lss_progress){0};
    return LSS_OK;
}

lss_status lss_predictor_select_columns(const lss_predictor *predictor, lss_reader *reader,
                                        lss_error *err)
{
    const lss_words *keep = &predictor->settings.keep;
    lss_status status = LSS_OK;
    for (size_t j = 0; j < predictor->inputs.count && status == LSS_OK; j++)
        status = lss_reader_select(reader, predictor->inputs.names[j], err);
    for (size_t j = 0; j < keep->count && status == LSS_OK; j++)
        status = lss_reader_select_verbatim(reader, keep->items[j], err);
    if (status == LSS_OK && reader)
        reader->settings.keeps_empty_rows = true;
    return status;
}

size_t lss_predictor_inputs(const lss_predictor *predictor)
{
    return predictor->inputs.n_covariates;
}

const char *lss_predictor_input_name(const lss_predictor *predictor, size_t input)
{
    return input < predictor->inputs.n_covariates ? predictor->inputs.names[input] : NULL;
}

lss_status lss_predictor_row(lss_predictor *predictor, const double *numbers,
                             const char *const *texts, double *parameters, lss_error *err)
{
    const lss_design *design = &predictor->model->design;
    const lss_data_request request = lss_predictor_request(predictor);
    bool complete = false;
    lss_status status =
        lss_inputs_evaluate(&predictor->inputs, numbers, texts, &request, &complete, err);
    if (status != LSS_OK || !complete) {
        for (size_t k = 0; k < design->n_parameters; k++)
            parameters[k] = NAN;
        return status;
    }
    lss_batch *batch = &predictor->row;
    lss_batch_load(batch, &predictor->row_data, 0, 1);
    for (size_t k = 0; k < design->n_parameters; k++) {
        parameters[k] = predictor->settings.link ? batch->eta[k][0] : batch->theta[k][0];
        if (isnan(parameters[k]))
            status = LSS_FAIL(err, LSS_ERROR_DATA, "these inputs take %s out of its range",
                              lss_parameter_name(design, k));
    }
    return status;
}
