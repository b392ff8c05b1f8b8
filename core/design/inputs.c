#include "core/design/inputs.h"

#include "core/design/build.h"
#include "core/frame/levels.h"

#include <math.h>

/* The row is held as a table of one row, so the programs that read tables read it too. */
typedef struct lss_inputs_plan {
    const lss_design *design;
    lss_column *columns; /* Per covariate, like the next. */
    double *fields;
    double *numbers; /* Per variable, like the next two. */
    uint32_t *levels;
    bool *is_needed;
    double *stack;
} plan;

static size_t deepest_stack(const lss_variables *variables)
{
    size_t depth = 1;
    for (size_t v = 0; v < variables->count; v++)
        if (variables->items[v].recipe->program.depth > depth)
            depth = variables->items[v].recipe->program.depth;
    return depth;
}

lss_status lss_inputs_init(lss_inputs *inputs, const lss_design *design, lss_arena *arena,
                           lss_error *err)
{
    const lss_scope *scope = &design->scope;
    const size_t n_variables = design->variables.count;
    const plan p = {design,
                    LSS_NEW(arena, lss_column, scope->n_covariates),
                    LSS_NEW(arena, double, scope->n_covariates),
                    LSS_NEW(arena, double, n_variables),
                    LSS_NEW(arena, uint32_t, n_variables),
                    LSS_NEW(arena, bool, n_variables),
                    LSS_NEW(arena, double, deepest_stack(&design->variables))};
    lss_values *values = LSS_NEW(arena, lss_values, n_variables);
    lss_input_summary *summaries = LSS_NEW(arena, lss_input_summary, scope->n_covariates);
    *inputs = (lss_inputs){.n_covariates = scope->n_covariates,
                           .count = scope->count,
                           .names = LSS_NEW(arena, const char *, scope->count),
                           .summaries = summaries,
                           .values = values,
                           .plan = LSS_COPY(arena, plan, &p, 1)};
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < scope->count; j++)
        inputs->names[j] = scope->inputs[j].name;
    for (size_t j = 0; j < scope->n_covariates; j++) {
        summaries[j] = scope->inputs[j].summary;
        p.columns[j].numbers = &p.fields[j];
    }
    for (size_t v = 0; v < n_variables; v++)
        values[v] = design->variables.items[v].is_factor ? (lss_values){.levels = &p.levels[v]}
                                                         : (lss_values){.numbers = &p.numbers[v]};
    return LSS_OK;
}

/* Sets the columns that a program reads. */
static lss_status take_fields(const plan *p, const lss_program *program, const double *numbers,
                              const char *const *texts, bool *complete, lss_error *err)
{
    static const uint32_t first_text = 0;
    for (size_t s = 0; s < program->n_steps; s++) {
        if (!lss_step_reads_input(&program->steps[s]))
            continue;
        const size_t j = program->steps[s].input;
        const lss_input *input = &p->design->scope.inputs[j];
        const bool is_text = texts && texts[j];
        p->columns[j].codes = is_text ? &first_text : NULL;
        p->columns[j].texts = is_text ? &texts[j] : NULL;
        p->fields[j] = is_text ? 0 : numbers ? numbers[j] : NAN;
        if (is_text && input->as_number && !lss_text_as_number(texts[j], &p->fields[j]))
            return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is '%.60s', but the model needs a number",
                            input->name, texts[j]);
        if (isnan(p->fields[j]))
            *complete = false;
    }
    return LSS_OK;
}

static lss_status evaluate_variable(const plan *p, size_t v, lss_unseen unseen, bool *complete,
                                    lss_error *err)
{
    const lss_variable *variable = &p->design->variables.items[v];
    const lss_program *program = &variable->recipe->program;
    const size_t input = lss_program_input(program);
    if (input == LSS_NO_CODE)
        lss_program_run(program, &(lss_excerpt){.columns = p->columns, .count = 1}, p->stack);
    const double x = p->numbers[v] = input == LSS_NO_CODE ? p->stack[0] : p->fields[input];
    if (!isfinite(x))
        return lss_variable_refuse_number(variable, x, err);
    if (!variable->is_factor)
        return LSS_OK;
    const char *text =
        input != LSS_NO_CODE && p->columns[input].texts ? p->columns[input].texts[0] : NULL;
    p->levels[v] = lss_level_find(variable, text, x);
    if (p->levels[v] != LSS_UNSEEN || variable->unseen_is_zero || unseen == LSS_UNSEEN_KEEP)
        return LSS_OK;
    *complete = false;
    return unseen == LSS_UNSEEN_DROP ? LSS_OK : lss_level_refuse(variable, text, x, err);
}

lss_status lss_inputs_evaluate(lss_inputs *inputs, const double *numbers, const char *const *texts,
                               const lss_data_request *request, bool *complete, lss_error *err)
{
    const plan *p = inputs->plan;
    const lss_variables *variables = &p->design->variables;
    lss_design_mark_needed(p->design, request->excluded, p->is_needed);
    lss_status status = LSS_OK;
    *complete = true;
    for (size_t v = 0; v < variables->count && status == LSS_OK; v++) {
        p->numbers[v] = variables->items[v].mean;
        p->levels[v] = LSS_UNSEEN;
        if (p->is_needed[v])
            status =
                take_fields(p, &variables->items[v].recipe->program, numbers, texts, complete, err);
    }
    for (size_t v = 0; v < variables->count && status == LSS_OK && *complete; v++)
        if (p->is_needed[v])
            status = evaluate_variable(p, v, request->unseen, complete, err);
    return status;
}
