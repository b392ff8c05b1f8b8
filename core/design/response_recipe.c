/* The recipe for a response, from a formula or from a model file. */
#include "core/design/response.h"

#include "core/design/follow_up.h"
#include "core/frame/levels.h"

#include <string.h>

static bool has_binary_outcome(const lss_family *family)
{
    return (family->flags & LSS_TRIALS) || (family->lower == 0 && family->upper == 1 &&
                                            (family->flags & (LSS_DISCRETE | LSS_LOSS)));
}

/* The one form that a family's flags demand, or NULL. */
static const lss_response_form *demanded_form(const lss_family *family)
{
    if (family->flags & LSS_HAZARD)
        return &lss_response_follow_up;
    if (family->flags & LSS_CATEGORIES)
        return &lss_response_categories;
    return family->flags & LSS_VECTOR ? &lss_response_numbers : NULL;
}

/* Why the family cannot take this form, in words that follow its name; or NULL. */
static const char *find_mismatch(const lss_response_recipe *recipe, const lss_family *family)
{
    const lss_response_form *form = recipe->form;
    if (demanded_form(family) || form == &lss_response_categories ||
        form == &lss_response_follow_up)
        return form == demanded_form(family) ? NULL : "takes another kind of response";
    if (form == &lss_response_numbers)
        return recipe->n_parts > 1 && (family->log_cdf || family->quantile || family->flags)
                   ? "takes a response of one column; cbind(successes, failures) is for BI and BB"
                   : NULL;
    if (form == &lss_response_two_levels)
        return has_binary_outcome(family) ? NULL : "needs numbers";
    if (form == &lss_response_successes)
        return (family->flags & LSS_TRIALS) && recipe->n_parts == 2
                   ? NULL
                   : "takes one column, or the two of cbind(successes, failures)";
    return family->flags & LSS_LOSS ? "has no distribution function, which censoring needs" : NULL;
}

static lss_status declare_parts(lss_design *design, size_t count, const lss_expr *const *exprs,
                                lss_variable_use use, lss_error *err)
{
    lss_response_recipe *recipe = design->response;
    recipe->n_parts = count;
    recipe->parts = LSS_NEW(&design->arena, lss_variable, count);
    lss_status status = lss_arena_status(&design->arena, err);
    for (size_t j = 0; j < count && status == LSS_OK; j++)
        status = lss_variable_init(&recipe->parts[j], exprs[j], use, &design->scope, &design->arena,
                                   err);
    return status;
}

static lss_status declare_censored(lss_design *design, const lss_expr *call, lss_error *err)
{
    enum { TIME, TIME2, EVENT, TYPE };
    static const char *const names[] = {"time", "time2", "event", "type", NULL};
    const lss_expr *arguments[4];
    const lss_status status = lss_expr_arguments(call, names, 1, arguments, err);
    if (status != LSS_OK)
        return status;
    const char *type = arguments[TYPE] ? arguments[TYPE]->name : "right";
    const lss_response_form **form = &design->response->form;
    if (strcmp(type, "right") == 0)
        *form = &lss_response_right_censored;
    else if (strcmp(type, "left") == 0)
        *form = &lss_response_left_censored;
    else if (strcmp(type, "interval") == 0 || strcmp(type, "interval2") == 0)
        *form = &lss_response_interval;
    else
        return LSS_FAIL_AT(err, arguments[TYPE], "the type must be right, left or interval");
    if (!arguments[TIME2] == !arguments[EVENT])
        return LSS_FAIL_AT(err, call, "write Surv(time, status) or Surv(low, high, type=interval)");
    arguments[TIME2] = arguments[TIME2] ? arguments[TIME2] : arguments[EVENT];
    return declare_parts(design, 2, arguments, LSS_USE_NUMBER, err);
}

static lss_status declare_follow_up(lss_design *design, const lss_expr *call, lss_error *err)
{
    const lss_expr *parts[3];
    const lss_status status = lss_follow_up_parts(call, &design->distribution.family, parts, err);
    return status == LSS_OK
               ? declare_parts(design, parts[LSS_ENTRY] ? 3 : 2, parts, LSS_USE_NUMBER, err)
               : status;
}

static lss_status declare_form(lss_design *design, const lss_expr *left, lss_error *err)
{
    const lss_family *family = &design->distribution.family;
    lss_response_recipe *recipe = design->response;
    recipe->form = demanded_form(family) ? demanded_form(family) : &lss_response_numbers;
    if (recipe->form == &lss_response_categories)
        return declare_parts(design, 1, &left, LSS_USE_FACTOR, err);
    if (recipe->form == &lss_response_follow_up)
        return declare_follow_up(design, left, err);
    if (lss_expr_is(left, "Surv"))
        return declare_censored(design, left, err);
    if (lss_expr_is(left, "cbind") && left->n_arguments > 0) {
        if ((family->flags & LSS_TRIALS) && left->n_arguments > 1)
            recipe->form = &lss_response_successes;
        return declare_parts(design, left->n_arguments, left->arguments, LSS_USE_NUMBER, err);
    }
    const lss_variable_use use = has_binary_outcome(family) ? LSS_USE_AS_IS : LSS_USE_NUMBER;
    const lss_status status = declare_parts(design, 1, &left, use, err);
    if (status == LSS_OK && recipe->parts[0].is_factor)
        recipe->form = &lss_response_two_levels;
    return status;
}

static lss_status declare_columns(lss_design *design, const char *weights, lss_error *err)
{
    lss_response_recipe *recipe = design->response;
    lss_scope *scope = &design->scope;
    lss_status status = LSS_OK;
    if (weights)
        status = lss_variable_init_column(&recipe->weights, weights, scope, &design->arena, err);
    /* A column of that name which the model reads for another purpose is not the trials. */
    const size_t named = lss_scope_find(scope, "trials");
    const bool is_taken = named != LSS_NO_CODE && recipe->form != &lss_response_successes &&
                          (named < scope->n_covariates || scope->inputs[named].as_number ||
                           scope->inputs[named].as_level);
    if (status != LSS_OK || !(design->distribution.family.flags & LSS_TRIALS) || is_taken)
        return status;
    scope->table = NULL; /* The training rows need not have it. */
    return lss_variable_init_column(&recipe->trials, "trials", scope, &design->arena, err);
}

lss_status lss_response_declare(lss_design *design, const lss_expr *left, const char *weights,
                                lss_error *err)
{
    const lss_family *family = &design->distribution.family;
    design->response = LSS_NEW(&design->arena, lss_response_recipe, 1);
    design->response_label =
        left->type == LSS_EXPR_NAME ? left->name : lss_expr_text(left, &design->arena);
    if (!design->response || !design->response_label)
        return LSS_OUT_OF_MEMORY(err);
    design->response->event = 1;
    const lss_status status = declare_form(design, left, err);
    if (status != LSS_OK)
        return status;
    const char *mismatch = find_mismatch(design->response, family);
    if (mismatch)
        return LSS_FAIL_AT(err, left, "family %s %s", family->name, mismatch);
    return declare_columns(design, weights, err);
}

void lss_response_save(const lss_design *design, lss_json_writer *out, cJSON *object)
{
    const lss_response_recipe *recipe = design->response;
    lss_json_add_text(out, object, "label", design->response_label);
    lss_json_add_text(out, object, "form", recipe->form->name);
    cJSON *parts = lss_json_add_array(out, object, "parts");
    for (size_t j = 0; j < recipe->n_parts; j++) {
        cJSON *part = lss_json_add_object(out, parts, NULL);
        if (recipe->form->has_levels)
            lss_variable_save(&recipe->parts[j], out, part);
        else
            lss_json_add_text(out, part, "expression", recipe->parts[j].recipe->text);
    }
    if (recipe->event != 1)
        lss_json_add_number(out, object, "event", (double)recipe->event);
    if (recipe->weights.recipe)
        lss_json_add_text(out, object, "weights", recipe->weights.label);
    if (design->follow_up)
        lss_follow_up_save(design, out, object);
}

static void load_part(lss_design *design, lss_variable *part, lss_json_reader *in,
                      const cJSON *object)
{
    if (design->response->form->has_levels) {
        lss_variable_load(part, &design->scope, in, object);
        const lss_outcomes *outcomes = &design->distribution.outcomes;
        lss_json_require(in, part->n_levels == (outcomes->count ? outcomes->count : 2), "levels");
        for (size_t l = 0; l < outcomes->count && lss_json_ok(in); l++)
            lss_json_require(in, strcmp(part->levels[l], outcomes->names[l]) == 0, "levels");
    } else {
        lss_variable_restore(part, lss_json_text(in, object, "expression"), LSS_USE_NUMBER,
                             &design->scope, in, "expression");
    }
}

void lss_response_load(lss_design *design, lss_json_reader *in, const cJSON *object)
{
    size_t count = 0;
    const cJSON *parts = lss_json_array(in, object, "parts", &count), *part = NULL;
    const lss_response_form *form = lss_response_form_named(lss_json_text(in, object, "form"));
    lss_json_require(in, form && count >= form->min_parts && count <= form->max_parts, "form");
    design->response_label = lss_json_text(in, object, "label");
    lss_response_recipe *recipe = design->response = LSS_NEW(in->arena, lss_response_recipe, 1);
    lss_variable *variables = LSS_NEW(in->arena, lss_variable, count);
    if (!lss_json_ok(in) || !form || !recipe || !variables)
        return;
    *recipe = (lss_response_recipe){.form = form, .parts = variables, .event = 1};
    cJSON_ArrayForEach (part, parts)
        load_part(design, &variables[recipe->n_parts++], in, part);
    lss_json_require(in, !find_mismatch(recipe, &design->distribution.family), "form");
    if (design->distribution.family.flags & LSS_VECTOR)
        lss_json_require(in, count == design->distribution.outcomes.count, "parts");
    if (lss_json_has(object, "event"))
        recipe->event = lss_json_count(in, object, "event", 3);
    const char *weights =
        lss_json_has(object, "weights") ? lss_json_text(in, object, "weights") : NULL;
    if (lss_json_ok(in))
        in->status = declare_columns(design, weights, in->err);
    if (form == &lss_response_follow_up)
        lss_follow_up_load(design, in, object);
}
