/* One specification, adapted to each family. */
#include "api/choose/choice.h"
#include "api/fit/spec.h"

#include <string.h>

static lss_status parameter_of(const char *text, lss_arena *arena, const char **name,
                               lss_error *err)
{
    lss_formula formula;
    const lss_status status = lss_formula_parse(text, arena, &formula, err);
    if (status == LSS_OK)
        *name = formula.left && formula.left->type == LSS_EXPR_NAME ? formula.left->name : text;
    return status;
}

/* The first parameter does not count: it has the formula of the response. */
static bool takes_formula(const lss_family *family, const char *parameter)
{
    for (size_t k = 1; k < family->n_parameters; k++)
        if (strcmp(family->parameters[k].name, parameter) == 0)
            return true;
    return false;
}

/* Folds rank the families. Within each fit, lambda is then chosen in the default way. */
static bool is_for_the_contest(const lss_choice *choice, const char *option)
{
    static const char *const of_folds[] = {"criterion", "cv-group", NULL};
    return strcmp(option, "family") == 0 ||
           (choice->n_folds > 0 && lss_names_contain(of_folds, option));
}

lss_status lss_choice_specify(const lss_choice *choice, const lss_family *family, lss_spec **spec,
                              lss_error *err)
{
    const lss_spec *common = choice->spec;
    lss_arena scratch = {0};
    lss_status status = lss_spec_create(spec, err);
    if (status == LSS_OK)
        status = lss_spec_set(*spec, "family", family->name, err);
    for (size_t i = 0; i < common->options.count && status == LSS_OK; i++) {
        const lss_option option = common->options.items[i];
        if (!is_for_the_contest(choice, option.name))
            status = lss_spec_set(*spec, option.name, option.value, err);
    }
    for (size_t f = 0; f < common->n_formulas && status == LSS_OK; f++) {
        const char *parameter = "";
        status = parameter_of(common->formulas[f], &scratch, &parameter, err);
        if (status == LSS_OK && (f == 0 || takes_formula(family, parameter)))
            status = lss_spec_add_formula(*spec, common->formulas[f], err);
    }
    lss_arena_free(&scratch);
    return status;
}

lss_status lss_choice_check_formulas(const lss_choice *choice, lss_error *err)
{
    const lss_registry *known = &choice->context->families;
    lss_arena scratch = {0};
    lss_status status = LSS_OK;
    for (size_t f = 1; f < choice->spec->n_formulas && status == LSS_OK; f++) {
        const char *parameter = "";
        status = parameter_of(choice->spec->formulas[f], &scratch, &parameter, err);
        bool taken = false;
        for (size_t i = 0; i < known->count; i++)
            taken |= takes_formula(&known->families[i], parameter);
        if (status == LSS_OK && !taken)
            status = LSS_FAIL(err, LSS_ERROR_DATA,
                              "no family takes a formula for %s. After the response's formula "
                              "come those of parameters such as sigma, nu and tau",
                              parameter);
    }
    lss_arena_free(&scratch);
    return status;
}
