#include "core/design/assign.h"

#include "core/base/text.h"
#include "core/design/follow_up.h"

#include <string.h>

typedef struct {
    const lss_family *family;
    lss_assignment *assignment;
    lss_error *err;
} assigner;

/* The exact name is the best match. Next is one in other letter case, and last that of the category
 * in a name such as mu.high. */
static int closeness(const char *parameter, const char *name)
{
    const char *dot = strchr(parameter, '.');
    if (strcmp(parameter, name) == 0)
        return 3;
    return lss_text_equal_fold(parameter, name) ? 2 : dot && strcmp(dot + 1, name) == 0;
}

static lss_status find_parameter(const assigner *a, const lss_expr *place, const char *name,
                                 size_t *parameter)
{
    const lss_family *family = a->family;
    char list[300] = "";
    int best = 0;
    for (size_t k = 0, used = 0; k < family->n_parameters; k++) {
        const int match = name ? closeness(family->parameters[k].name, name) : 0;
        *parameter = match > best ? k : *parameter;
        best = match > best ? match : best;
        if (used < sizeof list)
            used += lss_format(list + used, sizeof list - used, "%s%s", k > 0 ? ", " : "",
                               family->parameters[k].name);
    }
    if (best > 0)
        return LSS_OK;
    if (!name)
        return LSS_FAIL_AT(a->err, place,
                           "only the first formula names the response; this one must name a "
                           "parameter of family %s: %s",
                           family->name, list);
    return LSS_FAIL_AT(a->err, place, "family %s has no parameter '%.100s'; it has %s",
                       family->name, name, list);
}

static lss_expr prefix_of(const lss_formula *formula)
{
    return (lss_expr){.source = formula->text,
                      .end = formula->parameter ? strcspn(formula->text, ":") : 0};
}

/* For a formula after the first. `parameter` comes in as that of the formula before. */
static lss_status place_formula(const assigner *a, const lss_formula *formula, size_t *parameter)
{
    const lss_family *family = a->family;
    const lss_expr *left = formula->left, start = prefix_of(formula);
    if (formula->parameter) {
        const lss_status status = find_parameter(a, &start, formula->parameter, parameter);
        if (status != LSS_OK || !left)
            return status;
        a->assignment->marker = left;
        const bool is_marker = (family->flags & LSS_MARKER) && *parameter == LSS_MARKER_LOCATION;
        return is_marker ? LSS_OK : find_parameter(a, left, NULL, parameter);
    }
    if (left)
        return find_parameter(a, left, left->type == LSS_EXPR_NAME ? left->name : NULL, parameter);
    if (++*parameter == family->n_parameters)
        return LSS_FAIL_AT(a->err, &start, "family %s has no parameter after %s for this formula",
                           family->name, family->parameters[*parameter - 1].name);
    return LSS_OK;
}

static lss_status give(const assigner *a, const lss_formula *formula, size_t k)
{
    lss_formula *place = &a->assignment->formulas[k];
    if (place->text)
        return LSS_FAIL(a->err, LSS_ERROR_DATA, "%s has two formulas: '%.200s' and '%.200s'",
                        a->family->parameters[k].name, place->text, formula->text);
    *place = *formula;
    return LSS_OK;
}

/* The first formula goes to those of the leading parameters that have none of their own. */
static lss_status spread_first(const assigner *a, size_t n_leading)
{
    const lss_formula *first = &a->assignment->first, *formulas = a->assignment->formulas;
    if (a->family->flags & LSS_HAZARD)
        return give(a, first, formulas[LSS_RISK].text ? LSS_BASELINE : LSS_RISK);
    bool is_needed = first->right->type != LSS_EXPR_NUMBER || n_leading == 1;
    for (size_t k = 0; k < n_leading; k++) {
        if (!formulas[k].text) {
            a->assignment->formulas[k] = *first;
            is_needed = false;
        }
    }
    return is_needed ? give(a, first, 0) : LSS_OK;
}

lss_status lss_assign_formulas(const lss_design_request *request, lss_design *design,
                               lss_arena *scratch, lss_assignment *assignment, lss_error *err)
{
    const assigner a = {&design->distribution.family, assignment, err};
    const lss_formula *first = &assignment->first;
    *assignment = (lss_assignment){.formulas = LSS_NEW(scratch, lss_formula, design->n_parameters)};
    if (!assignment->formulas)
        return LSS_OUT_OF_MEMORY(err);
    lss_status status = lss_first_formula(request, &design->arena, &assignment->first, err);
    size_t k = design->distribution.n_leading - 1;
    if (status == LSS_OK && first->parameter) {
        const lss_expr start = prefix_of(first);
        status = find_parameter(&a, &start, first->parameter, &k);
        if (status == LSS_OK)
            status = give(&a, first, k);
    }
    for (size_t i = 1; i < request->n_formulas && status == LSS_OK; i++) {
        lss_formula formula;
        status = lss_formula_parse(request->formulas[i], &design->arena, &formula, err);
        if (status == LSS_OK)
            status = place_formula(&a, &formula, &k);
        if (status == LSS_OK)
            status = give(&a, &formula, k);
    }
    return status == LSS_OK && !first->parameter ? spread_first(&a, design->distribution.n_leading)
                                                 : status;
}

lss_status lss_first_formula(const lss_design_request *request, lss_arena *arena,
                             lss_formula *first, lss_error *err)
{
    if (request->n_formulas == 0)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "a model needs a formula, such as 'y ~ x'");
    const lss_status status = lss_formula_parse(request->formulas[0], arena, first, err);
    if (status != LSS_OK || first->left)
        return status;
    const lss_expr start = prefix_of(first);
    return LSS_FAIL_AT(err, &start, "the first formula needs a response, as in 'y ~ x'");
}
