#include "api/predict/responses/kind.h"

static const lss_response_kind numbers = {
    .predict = lss_numbers_predict,
    .residuals = lss_numbers_residuals,
    .score = lss_numbers_score,
    .simulate = lss_numbers_simulate,
    .refused = (const char *const[]){"times", NULL},
    .instead = "the option above gives the probability of exceeding a value",
};

static const lss_response_kind *kind_of(const lss_predictor *predictor)
{
    const uint32_t flags = predictor->model->design.distribution.family.flags;
    if (flags & LSS_HAZARD)
        return &lss_kind_survival;
    if (flags & LSS_VECTOR)
        return &lss_kind_vectors;
    return flags & LSS_CATEGORIES ? &lss_kind_categories : &numbers;
}

static lss_status apply(lss_method *method, lss_predictor *predictor, const lss_table *data,
                        lss_table **result, lss_error *err)
{
    *result = NULL;
    return data ? method(predictor, data, result, err)
                : LSS_FAIL(err, LSS_ERROR_USAGE, "a predictor needs a table of rows");
}

lss_status lss_predictor_predict(lss_predictor *predictor, const lss_table *data,
                                 lss_table **result, lss_error *err)
{
    const lss_response_kind *kind = kind_of(predictor);
    *result = NULL;
    for (const char *const *name = kind->refused; *name; name++)
        if (lss_options_get(&predictor->settings.options, *name))
            return LSS_FAIL(err, LSS_ERROR_USAGE, "the option %s is not for family %s; %s", *name,
                            predictor->model->design.distribution.family.name, kind->instead);
    return apply(kind->predict, predictor, data, result, err);
}

lss_status lss_predictor_residuals(lss_predictor *predictor, const lss_table *data,
                                   lss_table **result, lss_error *err)
{
    return apply(kind_of(predictor)->residuals, predictor, data, result, err);
}

lss_status lss_predictor_score(lss_predictor *predictor, const lss_table *data, lss_table **result,
                               lss_error *err)
{
    return apply(kind_of(predictor)->score, predictor, data, result, err);
}

lss_status lss_predictor_simulate(lss_predictor *predictor, const lss_table *data,
                                  lss_table **result, lss_error *err)
{
    return apply(kind_of(predictor)->simulate, predictor, data, result, err);
}
