/* A prediction, with the columns that the options ask for. */
#include "api/context.h"
#include "api/predict/responses/kind.h"
#include "core/base/number.h"

#include <math.h>

static void add(lss_sweep *sweep, lss_quantities *quantities, lss_quantity_kind kind, size_t index,
                const char *name)
{
    lss_quantities_add(quantities, (lss_quantity){.kind = kind, .index = index}, name,
                       sweep->result, &sweep->scratch);
}

/* One quantity for each number, which is divided by `unit` and named after `prefix`. */
static void add_each(lss_sweep *sweep, lss_quantities *quantities, lss_quantity_kind kind,
                     const char *prefix, lss_numbers numbers, double unit)
{
    for (size_t j = 0; j < numbers.count; j++) {
        char digits[LSS_NUMBER_SIZE];
        lss_number_format(numbers.items[j], digits);
        lss_quantities_add(quantities,
                           (lss_quantity){.kind = kind, .argument = numbers.items[j] / unit},
                           lss_arena_format(&sweep->scratch, "%s%s", prefix, digits), sweep->result,
                           &sweep->scratch);
    }
}

/* What a prediction has between the parameters and the terms. */
typedef struct {
    bool of_law; /* The moments, quantiles and probabilities that the options ask for. */
    lss_numbers centiles;
    lss_more_columns *more;
} contents;

static void add_columns_of_law(lss_sweep *sweep, lss_numbers centiles, lss_quantities *quantities)
{
    const lss_settings *settings = &sweep->predictor->settings;
    if (settings->mean)
        add(sweep, quantities, LSS_QUANTITY_MEAN, 0, "mean");
    if (settings->sd)
        add(sweep, quantities, LSS_QUANTITY_SD, 0, "sd");
    add_each(sweep, quantities, LSS_QUANTITY_QUANTILE, "P", centiles, 100);
    add_each(sweep, quantities, LSS_QUANTITY_QUANTILE, "q", settings->quantiles, 1);
    add_each(sweep, quantities, LSS_QUANTITY_ABOVE, "above", settings->thresholds, 1);
}

/* A loss has no distribution, but its first parameter estimates the mean. */
static bool is_loss(const lss_model *model)
{
    return model->design.distribution.family.flags & LSS_LOSS;
}

static void add_columns(lss_sweep *sweep, contents wanted, lss_quantities *quantities)
{
    const lss_model *model = sweep->plan.model;
    const lss_settings *settings = &sweep->predictor->settings;
    for (size_t k = 0; k < model->design.n_parameters; k++)
        add(sweep, quantities, settings->link ? LSS_QUANTITY_PREDICTOR : LSS_QUANTITY_PARAMETER, k,
            lss_parameter_name(&model->design, k));
    if (wanted.of_law)
        add_columns_of_law(sweep, wanted.centiles, quantities);
    else if (settings->mean && is_loss(model))
        add(sweep, quantities, LSS_QUANTITY_PARAMETER, 0, "mean");
    if (wanted.more)
        wanted.more(sweep, quantities);
    for (size_t t = 0; settings->terms && t < model->design.n_terms; t++)
        if (!settings->excluded[t])
            add(sweep, quantities, LSS_QUANTITY_TERM, t,
                lss_arena_format(&sweep->scratch, "%s.%s", lss_model_term_parameter(model, t),
                                 lss_model_term_label(model, t)));
}

/* The parameters are the first quantities. They are gaps in a row that could not be predicted. */
static bool has_parameters(const lss_sweep *sweep, const lss_quantities *quantities, size_t row)
{
    for (size_t k = 0; k < sweep->plan.model->design.n_parameters; k++)
        if (isnan(quantities->items[k].value[row]))
            return false;
    return true;
}

/* Makes a gap of each infinite value in a column, which may be NULL. */
static void clear_infinite(size_t n_rows, double *column)
{
    for (size_t i = 0; column && i < n_rows; i++)
        if (isinf(column[i]))
            column[i] = NAN;
}

/* Leaves a moment that does not exist empty, and says so once. */
static lss_status clear_divergent_moments(lss_sweep *sweep, const lss_quantities *quantities,
                                          lss_error *err)
{
    const size_t n_rows = sweep->result->n_rows;
    bool *warned = &sweep->predictor->so_far.warned_of_moments;
    lss_warnings warnings = {.monitor = &sweep->plan.model->context->monitor};
    for (size_t j = 0; j < quantities->count; j++) {
        const lss_quantity *moment = &quantities->items[j];
        if (moment->kind != LSS_QUANTITY_MEAN && moment->kind != LSS_QUANTITY_SD)
            continue;
        clear_infinite(n_rows, moment->value);
        clear_infinite(n_rows, moment->lower);
        clear_infinite(n_rows, moment->upper);
        for (size_t i = 0; i < n_rows && !*warned; i++) {
            *warned = isnan(moment->value[i]) && has_parameters(sweep, quantities, i);
            if (*warned)
                lss_warn(&warnings,
                         "%s: the tail of the distribution is so heavy that its %s does not exist. "
                         "Every such moment is left empty; quantiles always exist",
                         lss_table_place(sweep->data.table, i).text,
                         moment->kind == LSS_QUANTITY_MEAN ? "mean" : "sd");
        }
    }
    const lss_status status = lss_arena_status(&warnings.arena, err);
    lss_arena_free(&warnings.arena);
    return status;
}

static lss_status predict(lss_predictor *predictor, const lss_table *data, lss_words keep,
                          contents wanted, lss_table **result, lss_error *err)
{
    const lss_model *model = predictor->model;
    const lss_settings *settings = &predictor->settings;
    lss_sweep sweep;
    lss_quantities quantities;
    lss_status status = lss_sweep_begin(
        &sweep, predictor, data, wanted.of_law ? LSS_NEED_TRIALS : LSS_NEED_COVARIATES, keep, err);
    sweep.plan.intervals = !isnan(settings->level);
    if (status == LSS_OK && wanted.of_law)
        status = lss_require_distribution(model, "sd, quantiles or probabilities", err);
    if (status == LSS_OK && sweep.plan.intervals && !model->result.covariance.known &&
        !lss_model_has_draws(model))
        status = LSS_FAIL(err, LSS_ERROR_DATA,
                          "the model has no standard errors, so it gives no intervals. Fit it "
                          "with --bootstrap N");
    if (status == LSS_OK)
        status = lss_quantities_init(&quantities, model, settings->level, &sweep.scratch, err);
    if (status == LSS_OK) {
        add_columns(&sweep, wanted, &quantities);
        status = lss_sweep_run(&sweep, lss_quantities_fill, &quantities, err);
    }
    if (status == LSS_OK)
        status = clear_divergent_moments(&sweep, &quantities, err);
    return lss_sweep_end(&sweep, status, result, err);
}

lss_status lss_predict_table(lss_predictor *predictor, const lss_table *data, lss_words keep,
                             lss_numbers centiles, lss_table **result, lss_error *err)
{
    const lss_family *family = &predictor->model->design.distribution.family;
    const lss_settings *settings = &predictor->settings;
    *result = NULL;
    if (family->flags & LSS_STRUCTURED)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the response of family %s is not one number, so it has no centiles; use "
                        "predict",
                        family->name);
    const bool of_law = (settings->mean && !is_loss(predictor->model)) || settings->sd ||
                        settings->quantiles.count > 0 || settings->thresholds.count > 0 ||
                        centiles.count > 0;
    return predict(predictor, data, keep, (contents){of_law, centiles, NULL}, result, err);
}

lss_status lss_predict_parameters(lss_predictor *predictor, const lss_table *data,
                                  lss_more_columns *more, lss_table **result, lss_error *err)
{
    return predict(predictor, data, predictor->settings.keep, (contents){.more = more}, result,
                   err);
}

lss_status lss_numbers_predict(lss_predictor *predictor, const lss_table *data, lss_table **result,
                               lss_error *err)
{
    return lss_predict_table(predictor, data, predictor->settings.keep, (lss_numbers){0}, result,
                             err);
}
