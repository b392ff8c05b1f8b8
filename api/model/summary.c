/* The summary as JSON. */
#include "api/model/summary.h"

#include "api/model/coefficients.h"
#include "core/base/host.h"
#include "core/base/text.h"
#include "core/design/follow_up.h"
#include "core/numeric/special.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const double summary_level = 0.95;

static void add_if_known(lss_json_writer *out, cJSON *object, const char *key, double value)
{
    if (!isnan(value))
        lss_json_add_number(out, object, key, value);
}

static void add_bounds(lss_json_writer *out, cJSON *object, const char *key, double lower,
                       double upper)
{
    if (isfinite(lower) || isfinite(upper))
        lss_json_add_numbers(out, object, key, 2, (const double[]){lower, upper});
}

static void add_overview(const lss_model *model, lss_json_writer *out, cJSON *object)
{
    const lss_distribution *distribution = &model->design.distribution;
    const lss_result *result = &model->result;
    lss_json_add_text(out, object, "family", distribution->family.name);
    lss_json_add_text(out, object, "response", model->design.response_label);
    add_bounds(out, object, "censor", distribution->censor_lower, distribution->censor_upper);
    add_bounds(out, object, "truncate", distribution->truncate_lower, distribution->truncate_upper);
    if (model->design.follow_up)
        add_bounds(out, object, "follow_up", model->design.follow_up->origin,
                   model->design.follow_up->horizon);
    lss_json_add_number(out, object, "n", result->n);
    lss_json_add_number(out, object, "n_dropped", (double)result->n_dropped);
    lss_json_add_number(out, object, "loglik", result->loglik);
    lss_json_add_number(out, object, "df", result->df);
    lss_json_add_number(out, object, "aic", -2 * result->loglik + 2 * result->df);
    lss_json_add_number(out, object, "bic", -2 * result->loglik + log(result->n) * result->df);
    if (distribution->family.flags & LSS_LOSS)
        lss_json_add_number(out, object, "loss", -result->loglik);
    add_if_known(out, object, "dispersion", result->dispersion);
    lss_json_add_text(out, object, "criterion", result->criterion);
    lss_json_add_number(out, object, "criterion_value", result->criterion_value);
    lss_json_add_text(out, object, "optimizer", result->optimizer);
    lss_json_add_number(out, object, "iterations", (double)result->iterations);
    lss_json_add_flag(out, object, "converged", result->converged);
    lss_json_add_texts(out, object, "warnings", model->warnings.count, model->warnings.messages);
    if (lss_model_has_draws(model)) {
        cJSON *draws = lss_json_add_object(out, object, "draws");
        lss_json_add_text(out, draws, "kind",
                          lss_model_is_posterior(model) ? "posterior" : "bootstrap");
        lss_json_add_number(out, draws, "count", (double)result->draws.extras.n_rows);
    }
}

static void add_parameters(const lss_design *design, lss_json_writer *out, cJSON *list)
{
    for (size_t k = 0; k < design->n_parameters; k++) {
        cJSON *object = lss_json_add_object(out, list, NULL);
        lss_json_add_text(out, object, "name", lss_parameter_name(design, k));
        lss_json_add_text(out, object, "link", design->distribution.links[k].name);
        lss_json_add_text(out, object, "formula", design->predictors[k].formula);
    }
}

static bool all_zero(size_t count, const double *values)
{
    for (size_t j = 0; j < count; j++)
        if (values[j] != 0)
            return false;
    return true;
}

static void add_term(const lss_model *model, size_t t, lss_json_writer *out, cJSON *object)
{
    const lss_term *term = &model->design.terms[t];
    const lss_term_result *result = &model->result.terms[t];
    const double *amplitudes = model->result.amplitudes + term->first_basis;
    lss_json_add_text(out, object, "parameter", lss_model_term_parameter(model, t));
    lss_json_add_text(out, object, "label", term->label);
    lss_json_add_text(out, object, "kind", term->kind->name);
    lss_json_add_number(out, object, "df", result->df);
    if (result->n_lambdas > 1)
        lss_json_add_numbers(out, object, "lambda", result->n_lambdas, result->lambdas);
    else
        lss_json_add_number(out, object, "lambda", result->n_lambdas ? result->lambdas[0] : NAN);
    add_if_known(out, object, "alpha", result->alpha);
    if (!result->selected && !isnan(result->p_value)) {
        lss_json_add_number(out, object, "statistic", result->statistic);
        lss_json_add_number(out, object, "test_df", result->test_df);
        lss_json_add_number(out, object, "p_value", result->p_value);
    }
    if (term->kind->describe && object)
        term->kind->describe(term, &model->design.variables, amplitudes, out, object);
    /* Other criteria choose lambda to fit, and their 1 / lambda is far below the variance. */
    if ((term->kind->flags & LSS_TERM_RANDOM) && result->n_lambdas == 1 &&
        !lss_member(object, "sd") &&
        lss_text_equal_fold(lss_or_empty(model->result.criterion), "reml"))
        lss_json_add_number(out, object, "sd", 1 / sqrt(result->lambdas[0]));
    if (result->selected) {
        cJSON_DeleteItemFromObjectCaseSensitive(object, "dropped");
        lss_json_add_flag(out, object, "dropped", all_zero(term->n_basis, amplitudes));
    }
}

/* Wald's test, for a coefficient that was neither chosen nor shrunk. With an estimated dispersion
 * the reference is Student's t. */
static double p_value(const lss_model *model, const lss_coefficient *c)
{
    const lss_result *result = &model->result;
    const lss_term_result *term = &result->terms[c->term];
    const double z = fabs(c->estimate / c->se);
    if (term->selected || term->n_lambdas > 0 || lss_model_has_draws(model) || isnan(z))
        return NAN;
    const lss_tails tails =
        isnan(result->dispersion) ? lss_normal_tails(z) : lss_t_tails(result->n - result->df, z);
    return 2 * exp(tails.upper);
}

static void add_coefficient(const lss_model *model, const lss_coefficient *c, lss_json_writer *out,
                            cJSON *object)
{
    lss_json_add_text(out, object, "parameter", lss_model_term_parameter(model, c->term));
    lss_json_add_text(out, object, "term", lss_model_term_label(model, c->term));
    lss_json_add_text(out, object, "name", c->name);
    lss_json_add_number(out, object, "estimate", c->estimate);
    lss_json_add_number(out, object, "se", c->se);
    lss_json_add_number(out, object, "lower", c->interval.lower);
    lss_json_add_number(out, object, "upper", c->interval.upper);
    lss_json_add_number(out, object, "p_value", p_value(model, c));
}

lss_status lss_summary_build(const lss_model *model, cJSON *object, lss_error *err)
{
    lss_json_writer out = {0};
    add_overview(model, &out, object);
    add_parameters(&model->design, &out, lss_json_add_array(&out, object, "parameters"));
    cJSON *terms = lss_json_add_array(&out, object, "terms");
    for (size_t t = 0; t < model->design.n_terms; t++)
        add_term(model, t, &out, lss_json_add_object(&out, terms, NULL));

    lss_arena scratch = {0};
    lss_coefficients list = {0};
    const lss_status status = lss_coefficients_estimate(model, summary_level, &scratch, &list, err);
    cJSON *coefficients = lss_json_add_array(&out, object, "coefficients");
    lss_host_enter();
    for (size_t j = 0; status == LSS_OK && j < list.count; j++)
        if (!(model->design.terms[list.items[j].term].kind->flags & LSS_TERM_SMOOTH))
            add_coefficient(model, &list.items[j], &out,
                            lss_json_add_object(&out, coefficients, NULL));
    lss_host_leave();
    if (model->result.details)
        lss_json_add_copy(&out, object, "details", model->result.details);
    if (model->design.distribution.family.flags & LSS_CATEGORIES)
        lss_summary_add_categories(&model->design, &list, &out,
                                   model->result.details
                                       ? cJSON_GetObjectItemCaseSensitive(object, "details")
                                       : lss_json_add_object(&out, object, "details"));
    lss_arena_free(&scratch);
    if (status == LSS_OK && out.failed)
        return LSS_OUT_OF_MEMORY(err);
    return status;
}

/* Through print and parse, so that the text sees what a reader of the JSON sees: null for a number
 * that is not finite. */
static lss_status json_to_text(const char *json, char **text, lss_error *err)
{
    cJSON *summary = NULL;
    lss_page page = {0};
    lss_status status = lss_json_parse(json, strlen(json), &summary, err);
    if (status == LSS_OK)
        lss_summary_print(&page, summary);
    cJSON_Delete(summary);
    return lss_page_finish(&page, status, text, err);
}

lss_status lss_model_summary(const lss_model *model, lss_summary_format format, char **text,
                             lss_error *err)
{
    *text = NULL;
    if (format != LSS_SUMMARY_TEXT && format != LSS_SUMMARY_JSON)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "there is no summary format %d", (int)format);
    cJSON *summary = cJSON_CreateObject();
    lss_status status = lss_summary_build(model, summary, err);
    char *json = status == LSS_OK ? lss_json_print(summary) : NULL;
    cJSON_Delete(summary);
    if (status != LSS_OK)
        return status;
    if (!json)
        return LSS_OUT_OF_MEMORY(err);
    if (format == LSS_SUMMARY_JSON) {
        *text = json;
        return LSS_OK;
    }
    status = json_to_text(json, text, err);
    free(json);
    return status;
}

void lss_text_free(char *text)
{
    free(text);
}
