/* Reading each form of response. */
#include "core/design/response.h"

#include "core/cluster/cluster.h"
#include "core/frame/levels.h"

#include <math.h>
#include <string.h>

static lss_status read_numbers(const lss_response_recipe *recipe, const lss_binding *binding,
                               const double **columns, lss_response *response, lss_error *err)
{
    lss_status status = LSS_OK;
    for (size_t j = 0; j < recipe->n_parts && status == LSS_OK; j++)
        status = lss_variable_numbers(&recipe->parts[j], binding, binding->arena, &columns[j], err);
    response->n_columns = recipe->n_parts;
    return status;
}

static lss_status learn_two_levels(lss_response_recipe *recipe, const lss_binding *binding,
                                   lss_arena *arena, lss_error *err)
{
    lss_variable *outcome = &recipe->parts[0];
    lss_values values;
    const lss_status status = lss_variable_learn(outcome, binding, arena, &values, err);
    if (status != LSS_OK || outcome->n_levels == 2)
        return status;
    if (outcome->n_levels == 1)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%.200s is '%.60s' in every row, but a binomial response needs two levels",
                        outcome->label, outcome->levels[0]);
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "%.100s has %zu levels ('%.60s', '%.60s', '%.60s'%s), but a binomial response "
                    "needs two. To single one out, write I(%.100s == \"%.60s\").",
                    outcome->label, outcome->n_levels, outcome->levels[0], outcome->levels[1],
                    outcome->levels[2], outcome->n_levels > 3 ? ", ..." : "", outcome->recipe->text,
                    outcome->levels[0]);
}

lss_status lss_categories_learn(lss_variable *variable, const lss_binding *binding,
                                lss_arena *arena, lss_values *values, lss_error *err)
{
    const lss_status status = lss_variable_learn(variable, binding, arena, values, err);
    if (status != LSS_OK || variable->n_levels > 1)
        return status;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "%.200s has a single category, '%.60s', in the rows that can be used; the "
                    "response needs at least two",
                    variable->label, variable->levels[0]);
}

static lss_status learn_categories(lss_response_recipe *recipe, const lss_binding *binding,
                                   lss_arena *arena, lss_error *err)
{
    lss_values values;
    return lss_categories_learn(&recipe->parts[0], binding, arena, &values, err);
}

static lss_status read_levels(const lss_response_recipe *recipe, const lss_binding *binding,
                              const double **columns, lss_response *response, lss_error *err)
{
    const uint32_t *levels = NULL;
    double *y = LSS_NEW(binding->arena, double, binding->n_rows);
    if (!y)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = lss_levels_read(&recipe->parts[0], binding, &levels, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++) {
        if (levels[i] == LSS_UNSEEN)
            return lss_level_refuse_row(&recipe->parts[0], binding, i, err);
        y[i] = levels[i];
    }
    columns[0] = y;
    response->n_columns = 1;
    return status;
}

static lss_status read_successes(const lss_response_recipe *recipe, const lss_binding *binding,
                                 const double **columns, lss_response *response, lss_error *err)
{
    double *trials = LSS_NEW(binding->arena, double, binding->n_rows);
    if (!trials)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = read_numbers(recipe, binding, columns, response, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++) {
        const size_t least = columns[1][i] < columns[0][i];
        if (columns[least][i] < 0)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: %.200s is %.15g, but cbind(successes, failures) needs two counts",
                            lss_binding_place(binding, i).text, recipe->parts[least].label,
                            columns[least][i]);
        trials[i] = columns[0][i] + columns[1][i];
    }
    response->n_columns = 1;
    response->trials = trials;
    return status;
}

static lss_status learn_event(lss_response_recipe *recipe, const lss_binding *binding,
                              lss_arena *arena, lss_error *err)
{
    (void)arena;
    const double *codes = NULL;
    const lss_status status =
        lss_variable_numbers(&recipe->parts[1], binding, binding->arena, &codes, err);
    bool has_zero = false, has_two = false;
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++) {
        has_zero |= codes[i] == 0;
        has_two |= codes[i] == 2;
    }
    if (status != LSS_OK)
        return status;
    has_zero = lss_cluster_max(binding->table->cluster, has_zero) > 0;
    has_two = lss_cluster_max(binding->table->cluster, has_two) > 0;
    recipe->event = has_two && !has_zero ? 2 : 1;
    return LSS_OK;
}

lss_status lss_status_read(const lss_response_recipe *recipe, const lss_binding *binding,
                           const double **codes, lss_error *err)
{
    const double event = (double)recipe->event;
    const lss_status status =
        lss_variable_numbers(&recipe->parts[1], binding, binding->arena, codes, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++)
        if ((*codes)[i] != event && (*codes)[i] != event - 1)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: %.100s is %.15g, but here a status is %g for censored and %g for "
                            "an event. It may be 0/1, 1/2 or false/true; for other codes write "
                            "Surv(time, status == 2).",
                            lss_binding_place(binding, i).text, recipe->parts[1].label, (*codes)[i],
                            event - 1, event);
    return status;
}

/* A censored row lies between its time and `beyond`. */
static lss_status read_censored(const lss_response_recipe *recipe, const lss_binding *binding,
                                const double **columns, lss_response *response, lss_error *err)
{
    const bool is_right = recipe->form == &lss_response_right_censored;
    const double event = (double)recipe->event, beyond = is_right ? INFINITY : -INFINITY;
    double *other_end = LSS_NEW(binding->arena, double, binding->n_rows);
    if (!other_end)
        return LSS_OUT_OF_MEMORY(err);
    const double *time = NULL, *codes = NULL;
    lss_status status =
        lss_variable_numbers(&recipe->parts[0], binding, binding->arena, &time, err);
    if (status == LSS_OK)
        status = lss_status_read(recipe, binding, &codes, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++)
        other_end[i] = codes[i] == event ? time[i] : beyond;
    response->n_columns = 1;
    columns[0] = is_right ? time : other_end;
    response->upper = is_right ? other_end : time;
    return status;
}

/* A gap is an open end. */
static lss_status read_end(const lss_variable *part, const lss_binding *binding, double open,
                           const double **ends, lss_error *err)
{
    const lss_program *program = &part->recipe->program;
    const double *values = NULL;
    double *filled = LSS_NEW(binding->arena, double, binding->n_rows);
    if (!filled)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = lss_binding_evaluate(binding, program, binding->arena, &values, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++) {
        filled[i] =
            lss_binding_has_gap(binding, program, lss_binding_row(binding, i)) ? open : values[i];
        if (isnan(filled[i]) || filled[i] == -open) {
            lss_variable_refuse_number(part, filled[i], err);
            lss_error_locate(err, "%s", lss_binding_place(binding, i).text);
            return LSS_ERROR_DATA;
        }
    }
    *ends = filled;
    return status;
}

static lss_status read_interval(const lss_response_recipe *recipe, const lss_binding *binding,
                                const double **columns, lss_response *response, lss_error *err)
{
    lss_status status = read_end(&recipe->parts[0], binding, -INFINITY, &columns[0], err);
    if (status == LSS_OK)
        status = read_end(&recipe->parts[1], binding, INFINITY, &response->upper, err);
    for (size_t i = 0; status == LSS_OK && i < binding->n_rows; i++)
        if (columns[0][i] > response->upper[i])
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: the interval is empty, as %.200s is %.15g and %.200s is %.15g",
                            lss_binding_place(binding, i).text, recipe->parts[0].label,
                            columns[0][i], recipe->parts[1].label, response->upper[i]);
    response->n_columns = 1;
    return status;
}

const lss_response_form lss_response_numbers = {"numbers", 1, SIZE_MAX, .read = read_numbers};
const lss_response_form lss_response_two_levels = {
    "two levels", 1, 1, .has_levels = true, .learn = learn_two_levels, .read = read_levels};
const lss_response_form lss_response_successes = {"successes and failures", 2, 2,
                                                  .read = read_successes};
const lss_response_form lss_response_right_censored = {"right-censored", 2, 2, .learn = learn_event,
                                                       .read = read_censored};
const lss_response_form lss_response_left_censored = {"left-censored", 2, 2, .learn = learn_event,
                                                      .read = read_censored};
const lss_response_form lss_response_interval = {"interval", 2, 2, .allows_gaps = true,
                                                 .read = read_interval};
const lss_response_form lss_response_categories = {
    "categories", 1, 1, .has_levels = true, .learn = learn_categories, .read = read_levels};
const lss_response_form lss_response_follow_up = {"follow-up", 2, 3, .learn = learn_event};

const lss_response_form *lss_response_form_named(const char *name)
{
    static const lss_response_form *const forms[] = {
        &lss_response_numbers,        &lss_response_two_levels,    &lss_response_successes,
        &lss_response_right_censored, &lss_response_left_censored, &lss_response_interval,
        &lss_response_categories,     &lss_response_follow_up,     NULL};
    for (size_t i = 0; name && forms[i]; i++)
        if (strcmp(forms[i]->name, name) == 0)
            return forms[i];
    return NULL;
}
