/* A design in a model file. Loading trusts nothing. */
#include "core/base/limits.h"
#include "core/design/build.h"
#include "core/design/response.h"

#include <string.h>

static void save_columns(const lss_scope *scope, lss_json_writer *out, cJSON *object)
{
    cJSON *covariates = lss_json_add_array(out, object, "covariates");
    for (size_t j = 0; j < scope->n_covariates; j++) {
        const lss_input_summary *summary = &scope->inputs[j].summary;
        cJSON *column = lss_json_add_object(out, covariates, NULL);
        lss_json_add_text(out, column, "name", scope->inputs[j].name);
        if (summary->is_text) {
            lss_json_add_text(out, column, "commonest", summary->typical_text);
        } else {
            lss_json_add_number(out, column, "min", summary->min);
            lss_json_add_number(out, column, "max", summary->max);
            lss_json_add_number(out, column, "typical", summary->typical);
            if (summary->is_date)
                lss_json_add_flag(out, column, "is_date", true);
        }
    }
    cJSON *others = lss_json_add_array(out, object, "other_columns");
    for (size_t j = scope->n_covariates; j < scope->count; j++)
        lss_json_add_text(out, others, NULL, scope->inputs[j].name);
}

static void save_parameter(const lss_design *design, size_t k, lss_json_writer *out, cJSON *object)
{
    const lss_additive *predictor = &design->predictors[k];
    lss_json_add_text(out, object, "name", design->distribution.family.parameters[k].name);
    lss_json_add_text(out, object, "formula", predictor->formula);
    cJSON *terms = lss_json_add_array(out, object, "terms");
    for (size_t t = predictor->terms.first; t < predictor->terms.end; t++) {
        const lss_term *term = &design->terms[t];
        cJSON *entry = lss_json_add_object(out, terms, NULL);
        lss_json_add_text(out, entry, "kind", term->kind->name);
        lss_json_add_text(out, entry, "label", term->label);
        lss_json_add_counts(out, entry, "variables", term->n_variables, term->variables);
        if (term->kind->save)
            term->kind->save(term, out, entry);
    }
}

void lss_design_save(const lss_design *design, lss_json_writer *out, cJSON *object)
{
    lss_distribution_save(&design->distribution, out,
                          lss_json_add_object(out, object, "distribution"));
    save_columns(&design->scope, out, object);
    lss_response_save(design, out, lss_json_add_object(out, object, "response"));
    cJSON *variables = lss_json_add_array(out, object, "variables");
    for (size_t v = 0; v < design->variables.count; v++)
        lss_variable_save(&design->variables.items[v], out,
                          lss_json_add_object(out, variables, NULL));
    cJSON *parameters = lss_json_add_array(out, object, "parameters");
    for (size_t k = 0; k < design->n_parameters; k++)
        save_parameter(design, k, out, lss_json_add_object(out, parameters, NULL));
}

/* NULL after a fault. */
static lss_input *add_input(lss_scope *scope, const char *name, lss_json_reader *in)
{
    const size_t expected = scope->count;
    size_t input = 0;
    if (lss_json_ok(in))
        in->status = lss_scope_add(scope, name, in->arena, &input, in->err);
    lss_json_require(in, input == expected, "name");
    return lss_json_ok(in) ? &scope->inputs[input] : NULL;
}

static void load_covariates(lss_scope *scope, lss_json_reader *in, const cJSON *object)
{
    size_t count = 0;
    const cJSON *covariates = lss_json_array(in, object, "covariates", &count), *column = NULL;
    cJSON_ArrayForEach (column, covariates) {
        lss_input *input = add_input(scope, lss_json_text(in, column, "name"), in);
        if (!input)
            return;
        lss_input_summary *summary = &input->summary;
        summary->is_text = lss_json_has(column, "commonest");
        if (summary->is_text) {
            summary->typical_text = lss_json_text(in, column, "commonest");
        } else {
            summary->min = lss_json_number(in, column, "min");
            summary->max = lss_json_number(in, column, "max");
            summary->typical = lss_json_number(in, column, "typical");
            summary->is_date =
                lss_json_has(column, "is_date") && lss_json_flag(in, column, "is_date");
            lss_json_require(in, summary->min <= summary->max, "max");
        }
    }
    scope->n_covariates = scope->count;
}

/* The variables come before the other columns are in scope, so they can read only covariates. */
static void load_variables(lss_design *design, lss_json_reader *in, const cJSON *object)
{
    lss_variables *variables = &design->variables;
    size_t count = 0;
    const cJSON *list = lss_json_array(in, object, "variables", &count), *entry = NULL;
    variables->items = LSS_NEW(in->arena, lss_variable, count);
    cJSON_ArrayForEach (entry, list)
        if (lss_json_ok(in))
            lss_variable_load(&variables->items[variables->count++], &design->scope, in, entry);
    const char **others = lss_json_texts(in, object, "other_columns", &count);
    for (size_t j = 0; j < count; j++)
        add_input(&design->scope, others[j], in);
}

static const lss_term_kind *find_kind(const lss_catalogue *catalogue, lss_json_reader *in,
                                      const cJSON *object)
{
    const char *name = lss_json_text(in, object, "kind");
    for (const lss_term_kind *const *kind = catalogue->terms; name && *kind; kind++)
        if (strcmp((*kind)->name, name) == 0)
            return *kind;
    if (name)
        in->status = LSS_FAIL(in->err, LSS_ERROR_DATA,
                              "this release has no term of the kind '%.60s'; the model may need a "
                              "newer one",
                              name);
    return NULL;
}

static void load_term(const lss_catalogue *catalogue, lss_design *design, size_t k,
                      lss_json_reader *in, const cJSON *object)
{
    lss_additive *predictor = &design->predictors[k];
    lss_term term = {.kind = find_kind(catalogue, in, object), .parameter = k};
    term.label = lss_json_text(in, object, "label");
    term.variables =
        lss_json_counts(in, object, "variables", design->variables.count, &term.n_variables);
    lss_json_require(in, design->n_terms < LSS_MAX_TERMS, "terms");
    design->terms = lss_arena_extend(in->arena, design->terms, design->n_terms, sizeof term);
    if (!lss_json_ok(in) || !term.kind)
        return;
    if (term.kind->flags & LSS_TERM_INTERCEPT) {
        lss_json_require(in, design->n_terms == predictor->terms.first, "kind");
        predictor->has_intercept = true;
    }
    term.kind->load(&term, &design->variables, in, object);
    design->n_basis += term.n_basis;
    lss_json_require(in, design->n_basis <= LSS_MAX_AMPLITUDES, "terms");
    for (size_t j = 0; j < term.n_labels && lss_json_ok(in); j++)
        lss_json_require(in, term.labels[j].column < term.n_basis, "terms");
    if (!lss_json_ok(in))
        lss_term_blame(&term, in->status, in->err);
    term.n_coefficients = term.n_quadratics = 0;
    design->terms[design->n_terms++] = term;
}

static void load_parameters(const lss_catalogue *catalogue, lss_design *design, lss_json_reader *in,
                            const cJSON *object)
{
    const lss_family *family = &design->distribution.family;
    size_t count = 0;
    const cJSON *list = lss_json_array(in, object, "parameters", &count), *entry = NULL;
    lss_json_require(in, count == family->n_parameters, "parameters");
    design->predictors = LSS_NEW(in->arena, lss_additive, count);
    cJSON_ArrayForEach (entry, list) {
        const char *name = lss_json_text(in, entry, "name");
        if (!lss_json_ok(in))
            return;
        const size_t k = design->n_parameters++;
        lss_json_require(in, strcmp(name, family->parameters[k].name) == 0, "name");
        design->predictors[k].formula = lss_json_text(in, entry, "formula");
        design->predictors[k].terms.first = design->n_terms;
        const cJSON *terms = lss_json_array(in, entry, "terms", &count), *term = NULL;
        cJSON_ArrayForEach (term, terms)
            if (lss_json_ok(in))
                load_term(catalogue, design, k, in, term);
        design->predictors[k].terms.end = design->n_terms;
    }
}

lss_status lss_design_load(const lss_catalogue *catalogue, const cJSON *object, lss_design *design,
                           lss_error *err)
{
    *design = (lss_design){0};
    lss_json_reader in = {&design->arena, err, LSS_OK};
    const cJSON *distribution = lss_json_object(&in, object, "distribution");
    if (lss_json_ok(&in))
        lss_distribution_load(&design->distribution, catalogue->families, &in, distribution);
    load_covariates(&design->scope, &in, object);
    load_variables(design, &in, object);
    lss_response_load(design, &in, lss_json_object(&in, object, "response"));
    load_parameters(catalogue, design, &in, object);
    if (lss_json_ok(&in))
        lss_design_lay_out(design);
    return in.status;
}
