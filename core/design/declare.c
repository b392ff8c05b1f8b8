/* From formulas to declared terms. */
#include "core/base/limits.h"
#include "core/design/assign.h"
#include "core/design/build.h"
#include "core/design/follow_up.h"
#include "core/term/declaration.h"

#include <string.h>

typedef struct {
    const lss_design_request *request;
    lss_design *design;
    lss_declaration declaration;
    lss_term_context context;
    lss_assignment assigned;
    bool lends_intercept; /* The baseline of a hazard has that of the next parameter. */
    lss_sum repeatable;   /* The first formula's terms but its offsets, once they are known. */
    lss_error *err;
} builder;

/* The response, and the columns that options name. */
static lss_status reserve_columns(builder *b)
{
    static const char *const options[] = {"weights", "by", "id", "time"};
    lss_arena *scratch = &b->declaration.scratch;
    lss_exprs_append(&b->declaration.reserved, scratch, b->assigned.first.left);
    if (b->assigned.marker)
        lss_exprs_append(&b->declaration.reserved, scratch, b->assigned.marker);
    for (size_t i = 0; i < sizeof options / sizeof *options; i++) {
        const lss_expr name = {LSS_EXPR_NAME,
                               .name = lss_options_get(b->request->options, options[i])};
        if (name.name)
            lss_exprs_append(&b->declaration.reserved, scratch,
                             LSS_COPY(scratch, lss_expr, &name, 1));
    }
    return lss_arena_status(scratch, b->err);
}

/* The kind of a call, or for NULL that of the intercept. */
static const lss_term_kind *kind_of(const builder *b, const lss_expr *call)
{
    const lss_term_kind *const *kind = b->request->catalogue.terms;
    while (*kind && !(call ? (*kind)->matches(call) : ((*kind)->flags & LSS_TERM_INTERCEPT) != 0))
        kind++;
    return *kind;
}

static lss_status append_term(builder *b, const lss_term *term)
{
    lss_design *design = b->design;
    if (design->n_terms == LSS_MAX_TERMS)
        return LSS_FAIL(
            b->err, LSS_ERROR_DATA,
            "the model has more than %d terms; la(.) takes any number of columns as one",
            LSS_MAX_TERMS);
    lss_term *terms =
        lss_arena_extend(&design->arena, design->terms, design->n_terms, sizeof *term);
    if (!terms)
        return LSS_OUT_OF_MEMORY(b->err);
    design->terms = terms;
    terms[design->n_terms++] = *term;
    if (term->n_variables == 1)
        lss_declaration_note_effect(&b->declaration,
                                    design->variables.items[term->variables[0]].expr);
    return lss_arena_status(&b->declaration.scratch, b->err);
}

/* Declares a product, or for NULL the intercept; and then the terms that this one adds. */
static lss_status declare_term(builder *b, size_t parameter, const lss_product *product)
{
    lss_arena *arena = &b->design->arena;
    const lss_expr *call = product ? lss_product_expr(product, arena) : NULL;
    const char *label = call ? lss_expr_text(call, arena) : "(Intercept)";
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(b->err);
    lss_term term = {.kind = kind_of(b, call), .label = label, .parameter = parameter};
    if (!term.kind)
        return LSS_FAIL(b->err, LSS_ERROR_DATA, "no kind of term matches %.200s", label);
    b->declaration.product = product;
    b->declaration.added = (lss_exprs){0};
    lss_status status =
        term.kind->declare ? term.kind->declare(&term, call, &b->context, b->err) : LSS_OK;
    b->declaration.product = NULL;
    if (status != LSS_OK)
        return lss_term_blame(&term, status, b->err);
    status = append_term(b, &term);
    const lss_exprs added = b->declaration.added;
    for (size_t i = 0; i < added.count && status == LSS_OK; i++)
        status = declare_term(b, parameter, &(lss_product){.count = 1, .factors = &added.items[i]});
    return status;
}

static lss_status declare_implied(builder *b, size_t parameter)
{
    lss_declaration *declaration = &b->declaration;
    lss_status status = LSS_OK;
    for (size_t i = 0; i < declaration->implied.count && status == LSS_OK; i++) {
        const lss_expr *factor = declaration->implied.items[i];
        if (lss_declaration_note_effect(declaration, factor))
            status = declare_term(b, parameter, &(lss_product){.count = 1, .factors = &factor});
    }
    return status == LSS_OK ? lss_arena_status(&declaration->scratch, b->err) : status;
}

static lss_status find_repeatable(builder *b)
{
    b->declaration.own = b->assigned.first.right;
    lss_sum *sum = &b->repeatable;
    const lss_status status = lss_declaration_expand(&b->declaration, b->assigned.first.right,
                                                     &b->design->arena, sum, b->err);
    const size_t count = status == LSS_OK ? sum->count : 0;
    sum->count = 0;
    for (size_t i = 0; i < count; i++) {
        const lss_term_kind *kind = kind_of(b, sum->products[i].factors[0]);
        if (!kind || !(kind->flags & LSS_TERM_OFFSET))
            sum->products[sum->count++] = sum->products[i];
    }
    return status;
}

static lss_status expand_formula(builder *b, const lss_formula *formula, lss_sum *sum)
{
    lss_declaration *declaration = &b->declaration;
    const bool repeats =
        formula->text != b->assigned.first.text && lss_expr_has_dot(formula->right);
    declaration->repeated = NULL;
    lss_status status = repeats && !b->repeatable.products ? find_repeatable(b) : LSS_OK;
    declaration->own = formula->right;
    declaration->repeated = repeats ? b->assigned.first.right : NULL;
    if (status == LSS_OK)
        status = repeats ? lss_sum_expand(formula->right, &b->repeatable, &declaration->scratch,
                                          sum, b->err)
                         : lss_declaration_expand(declaration, formula->right, &b->design->arena,
                                                  sum, b->err);
    if (status == LSS_OK && sum->stray && (repeats || sum->stray->type != LSS_EXPR_NAME))
        return LSS_FAIL_AT(b->err, sum->stray,
                           "this is not among the terms before it, so it cannot be removed; spell "
                           "the term in full, with its options");
    return status;
}

/* Whether the only column in a term, such as s(time, k=10), is the time. */
static bool is_of_time_alone(const lss_expr *expr, const char *time, bool *has_time)
{
    if (expr->type == LSS_EXPR_NAME) {
        *has_time |= strcmp(expr->name, time) == 0;
        return strcmp(expr->name, time) == 0;
    }
    for (size_t j = 0; j < expr->n_arguments; j++) {
        const lss_expr *argument = expr->arguments[j];
        const bool is_option = argument->keyword && strcmp(argument->keyword, "by") != 0;
        if (!is_option && !is_of_time_alone(argument, time, has_time))
            return false;
    }
    return expr->type != LSS_EXPR_DOT;
}

/* Without a formula, the baseline of a hazard is s(time), unless the next parameter has its own
 * function of time. */
static lss_status complete_baseline(builder *b)
{
    const lss_family *family = &b->design->distribution.family;
    lss_formula *formulas = b->assigned.formulas;
    lss_arena *arena = &b->design->arena;
    const lss_expr *parts[3];
    lss_sum risk = {.has_intercept = true};
    lss_status status = lss_follow_up_parts(b->assigned.first.left, family, parts, b->err);
    if (status == LSS_OK && formulas[LSS_RISK].text)
        status = expand_formula(b, &formulas[LSS_RISK], &risk);
    b->lends_intercept = risk.has_intercept;
    if (status != LSS_OK || formulas[LSS_BASELINE].text)
        return status;
    lss_expr time = *parts[LSS_EXIT];
    time.keyword = NULL;
    bool is_taken = false;
    for (size_t i = 0; i < risk.count; i++) {
        bool has_time = false;
        is_taken |= risk.products[i].count == 1 &&
                    is_of_time_alone(risk.products[i].factors[0], time.name, &has_time) && has_time;
    }
    const char *name = family->parameters[LSS_BASELINE].name, *text = lss_expr_text(&time, arena);
    if (text)
        text = is_taken ? lss_arena_format(arena, "%s ~ 1", name)
                        : lss_arena_format(arena, "%s ~ s(%s)", name, text);
    return text ? lss_formula_parse(text, arena, &formulas[LSS_BASELINE], b->err)
                : LSS_OUT_OF_MEMORY(b->err);
}

static lss_status declare_parameter(builder *b, size_t k)
{
    lss_design *design = b->design;
    const lss_formula *formula = &b->assigned.formulas[k];
    lss_sum sum = {.has_intercept = true};
    lss_status status = formula->text ? expand_formula(b, formula, &sum) : LSS_OK;
    if (status != LSS_OK)
        return status;
    const bool borrows_intercept = k == LSS_BASELINE && b->lends_intercept;
    sum.has_intercept &= !borrows_intercept;
    design->predictors[k] = (lss_additive){
        .formula = formula->text ? formula->text
                                 : lss_arena_format(&design->arena, "%s ~ 1",
                                                    design->distribution.family.parameters[k].name),
        .has_intercept = sum.has_intercept,
        .terms.first = design->n_terms};
    b->context.has_intercept = sum.has_intercept;
    b->declaration.lacks_constant = !sum.has_intercept && !borrows_intercept;
    b->declaration.implied = (lss_exprs){0};
    b->declaration.main_effects = (lss_dictionary){0};
    if (sum.has_intercept)
        status = declare_term(b, k, NULL);
    for (size_t i = 0; i < sum.count && status == LSS_OK; i++)
        status = declare_term(b, k, &sum.products[i]);
    if (status == LSS_OK)
        status = declare_implied(b, k);
    design->predictors[k].terms.end = design->n_terms;
    return status == LSS_OK ? lss_arena_status(&design->arena, b->err) : status;
}

lss_status lss_design_declare(const lss_design_request *request, lss_design *design, lss_error *err)
{
    builder b = {.request = request,
                 .design = design,
                 .declaration = {.scope = &design->scope, .variables = &design->variables},
                 .context = {.arena = &design->arena,
                             .variables = &design->variables,
                             .declaration = &b.declaration,
                             .warnings = request->warnings},
                 .err = err};
    design->scope.table = request->table;
    design->predictors = LSS_NEW(&design->arena, lss_additive, design->n_parameters);
    lss_status status = lss_arena_status(&design->arena, err);
    if (status == LSS_OK)
        status = lss_assign_formulas(request, design, &b.declaration.scratch, &b.assigned, err);
    if (status == LSS_OK)
        status = reserve_columns(&b);
    if (status == LSS_OK && (design->distribution.family.flags & LSS_HAZARD))
        status = complete_baseline(&b);
    for (size_t k = 0; k < design->n_parameters && status == LSS_OK; k++)
        status = declare_parameter(&b, k);
    design->scope.n_covariates = design->scope.count;
    if (status == LSS_OK)
        status = lss_response_declare(design, b.assigned.first.left,
                                      lss_options_get(request->options, "weights"), err);
    if (status == LSS_OK)
        status = lss_follow_up_declare(design, b.assigned.marker, request->options, err);
    design->scope.table = NULL;
    lss_arena_free(&b.declaration.scratch);
    return status;
}
