/* Reading a response from rows, and checking it against the family. */
#include "core/design/response.h"

#include "core/base/number.h"
#include "core/base/text.h"

#include <math.h>

static bool is_there(const lss_variable *variable, const lss_binding *binding)
{
    return variable->recipe && lss_binding_can_read(binding, &variable->recipe->program);
}

typedef enum { READ_NOTHING, READ_ONES, READ_TRIALS_COLUMN, READ_PARTS } reading;

/* Without the response, trials come from their own column, or else from successes and failures. */
static reading choose_reading(const lss_design *design, const lss_data_request *request,
                              const lss_binding *binding)
{
    const lss_response_recipe *recipe = design->response;
    if (request->response)
        return READ_PARTS;
    if (!request->trials || !(design->distribution.family.flags & LSS_TRIALS))
        return READ_NOTHING;
    if (is_there(&recipe->trials, binding))
        return READ_TRIALS_COLUMN;
    const bool has_counts = recipe->form == &lss_response_successes &&
                            is_there(&recipe->parts[0], binding) &&
                            is_there(&recipe->parts[1], binding);
    return has_counts ? READ_PARTS : READ_ONES;
}

lss_status lss_response_bind(const lss_design *design, const lss_data_request *request,
                             lss_binding *binding, lss_error *err)
{
    const lss_response_recipe *recipe = design->response;
    const reading what = choose_reading(design, request, binding);
    if (what == READ_TRIALS_COLUMN)
        return lss_binding_require(binding, &recipe->trials.recipe->program, true, err);
    if (what != READ_PARTS)
        return LSS_OK;
    const bool allows_gaps = recipe->form->allows_gaps;
    lss_status status = LSS_OK;
    for (size_t j = 0; j < recipe->n_parts && status == LSS_OK; j++)
        status = lss_binding_require(binding, &recipe->parts[j].recipe->program, !allows_gaps, err);
    for (size_t i = 0; status == LSS_OK && allows_gaps && i < binding->table->n_rows; i++) {
        bool all_gaps = true;
        for (size_t j = 0; j < recipe->n_parts; j++)
            all_gaps &= lss_binding_has_gap(binding, &recipe->parts[j].recipe->program, i);
        binding->is_left_out[i] |= all_gaps;
    }
    return status;
}

static lss_status check_trials(const lss_binding *binding, const double *trials, lss_error *err)
{
    for (size_t i = 0; i < binding->n_rows; i++)
        if (trials[i] < 0 || trials[i] != floor(trials[i]))
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: the trials are %.15g, but they must be a count",
                            lss_binding_place(binding, i).text, trials[i]);
    return LSS_OK;
}

static lss_status check_support(const lss_design *design, const lss_binding *binding,
                                const lss_response *response, lss_error *err)
{
    const lss_misfit misfit =
        lss_distribution_check(&design->distribution, binding->n_rows, response);
    if (misfit.count == 0)
        return LSS_OK;
    const size_t i = misfit.first;
    char value[2 * LSS_NUMBER_SIZE + 16], low[LSS_NUMBER_SIZE], high[LSS_NUMBER_SIZE];
    lss_number_format(response->columns[0][i], low);
    lss_format(value, sizeof value, "%s", low);
    if (response->upper && response->upper[i] != response->columns[0][i]) {
        lss_number_format(response->upper[i], high);
        lss_format(value, sizeof value, "between %s and %s", low, high);
    }
    return LSS_FAIL(err, LSS_ERROR_DATA, "%s: %.200s is %s, but %s (%zu such row%s).%s%s",
                    lss_binding_place(binding, i).text, design->response->parts[0].label, value,
                    misfit.why, misfit.count, misfit.count == 1 ? "" : "s",
                    misfit.advice[0] ? " " : "", misfit.advice);
}

lss_status lss_response_read(const lss_design *design, const lss_data_request *request,
                             const lss_binding *binding, lss_response *response, lss_error *err)
{
    const lss_response_recipe *recipe = design->response;
    const reading what = choose_reading(design, request, binding);
    *response = (lss_response){0};
    if (what == READ_NOTHING)
        return LSS_OK;
    const double **columns = LSS_NEW(binding->arena, const double *, recipe->n_parts);
    lss_status status = lss_arena_status(binding->arena, err);
    if (status == LSS_OK && what == READ_PARTS)
        status = recipe->form->read(recipe, binding, columns, response, err);
    if (status == LSS_OK && what == READ_TRIALS_COLUMN)
        status =
            lss_variable_numbers(&recipe->trials, binding, binding->arena, &response->trials, err);
    if (status == LSS_OK && !response->trials && (design->distribution.family.flags & LSS_TRIALS)) {
        response->trials = lss_ones(binding->n_rows, binding->arena);
        status = lss_arena_status(binding->arena, err);
    }
    if (status != LSS_OK)
        return status;
    if (!request->response) {
        response->n_columns = 0;
        return what == READ_TRIALS_COLUMN ? check_trials(binding, response->trials, err) : LSS_OK;
    }
    response->columns = columns;
    return check_support(design, binding, response, err);
}
