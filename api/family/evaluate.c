/* A family's density, distribution function and quantiles at parameters given in a table. */
#include "api/context.h"
#include "core/base/host.h"
#include "core/family/law.h"
#include "core/table/table.h"

#include <lss/distribution.h>
#include <math.h>

typedef struct {
    lss_distribution distribution;
    const lss_table *data;
    const double *theta[LSS_MAX_PARAMETERS];
    const double *trials, *y, *p; /**< Each may be NULL. */
} query;

static lss_status read_column(const query *q, const char *name, bool required,
                              const double **values, lss_error *err)
{
    size_t position = 0;
    const lss_status status = lss_table_find(q->data, name, &position, required ? err : NULL);
    if (status != LSS_OK)
        return required ? status : LSS_OK;
    const lss_column *column = &q->data->columns[position];
    if (column->doubt)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s", column->doubt);
    if (column->type != LSS_COLUMN_NUMBERS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "the column %s must hold numbers", column->name);
    *values = column->numbers;
    return LSS_OK;
}

static lss_status read_columns(query *q, lss_error *err)
{
    const lss_family *family = &q->distribution.family;
    lss_status status = LSS_OK;
    for (size_t k = 0; k < family->n_parameters && status == LSS_OK; k++)
        status = read_column(q, family->parameters[k].name, true, &q->theta[k], err);
    if (status == LSS_OK && (family->flags & LSS_TRIALS))
        status = read_column(q, "trials", true, &q->trials, err);
    if (status == LSS_OK)
        status = read_column(q, "y", false, &q->y, err);
    if (status == LSS_OK)
        status = read_column(q, "p", false, &q->p, err);
    if (status == LSS_OK && !q->y && !q->p)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "there is nothing to evaluate: add a column y for the density and the "
                        "distribution function, or a column p for quantiles");
    return status;
}

/* A gap is no error: its row gives gaps. */
static lss_status check_row(const query *q, size_t i, lss_error *err)
{
    const lss_family *family = &q->distribution.family;
    for (size_t k = 0; k < family->n_parameters; k++) {
        const lss_parameter *parameter = &family->parameters[k];
        if (q->theta[k][i] <= parameter->lower || q->theta[k][i] >= parameter->upper)
            return LSS_FAIL(
                err, LSS_ERROR_DATA, "%s is %g, but family %s needs it strictly between %g and %g",
                parameter->name, q->theta[k][i], family->name, parameter->lower, parameter->upper);
    }
    if (q->trials && !isnan(q->trials[i]) && !lss_family_allows_trials(family, q->trials[i]))
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "trials is %g, but it must be a whole number of at least 0", q->trials[i]);
    if (q->p && (q->p[i] < 0 || q->p[i] > 1))
        return LSS_FAIL(err, LSS_ERROR_DATA, "p is %g, but it must be from 0 to 1", q->p[i]);
    return LSS_OK;
}

static lss_status check_rows(const query *q, lss_error *err)
{
    for (size_t i = 0; i < q->data->n_rows; i++)
        if (check_row(q, i, err) != LSS_OK) {
            lss_error_locate(err, "%s", lss_table_place(q->data, i).text);
            return LSS_ERROR_DATA;
        }
    return LSS_OK;
}

static void evaluate_row(const query *q, size_t i, double *logpdf, double *cdf, double *quantile)
{
    const size_t n_parameters = q->distribution.family.n_parameters;
    const double *theta[LSS_MAX_PARAMETERS];
    for (size_t k = 0; k < n_parameters; k++)
        theta[k] = &q->theta[k][i];
    const lss_rows row = {.count = 1,
                          .y = q->y ? &q->y[i] : NULL,
                          .theta = theta,
                          .trials = q->trials ? &q->trials[i] : NULL,
                          .n_parameters = n_parameters};
    if (logpdf && cdf) {
        lss_tails tails;
        lss_distribution_log_density(&q->distribution, &row, &logpdf[i]);
        lss_distribution_log_cdf(&q->distribution, &row, &tails.lower, &tails.upper);
        cdf[i] = exp(tails.lower);
    }
    if (quantile)
        lss_distribution_quantile(&q->distribution, &row, &q->p[i], &quantile[i]);
}

static lss_status fill(const query *q, lss_table *result, lss_error *err)
{
    double *logpdf = q->y ? lss_table_new_numbers(result, "logpdf") : NULL;
    double *cdf = q->y ? lss_table_new_numbers(result, "cdf") : NULL;
    double *quantile = q->p ? lss_table_new_numbers(result, "quantile") : NULL;
    if ((q->y && (!logpdf || !cdf)) || (q->p && !quantile))
        return LSS_OUT_OF_MEMORY(err);
    lss_host_enter();
    for (size_t i = 0; i < result->n_rows; i++)
        evaluate_row(q, i, logpdf, cdf, quantile);
    lss_host_leave();
    return LSS_OK;
}

lss_status lss_family_evaluate(const lss_context *context, const char *name, const lss_table *data,
                               lss_table **result, lss_error *err)
{
    *result = NULL;
    lss_arena arena = {0};
    lss_option family = {"family", name};
    query q = {.data = data};
    lss_status status = lss_distribution_init(&q.distribution, &context->families,
                                              &(lss_options){1, &family}, &arena, err);
    if (status == LSS_OK && (q.distribution.family.flags & LSS_LOSS))
        status = LSS_FAIL(err, LSS_ERROR_USAGE, "%s is a loss, and has no distribution to evaluate",
                          q.distribution.family.name);
    if (status == LSS_OK && (q.distribution.family.flags & LSS_HAZARD))
        status = LSS_FAIL(err, LSS_ERROR_USAGE,
                          "%s has a distribution only in a fitted model; use predict --times",
                          q.distribution.family.name);
    if (status == LSS_OK)
        status = read_columns(&q, err);
    if (status == LSS_OK)
        status = check_rows(&q, err);
    if (status == LSS_OK)
        status = lss_table_create(data->n_rows, result, err);
    if (status == LSS_OK)
        status = fill(&q, *result, err);
    if (status != LSS_OK) {
        lss_table_free(*result);
        *result = NULL;
    }
    lss_arena_free(&arena);
    return status;
}
