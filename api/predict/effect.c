/* A term as a plot wants it: its effect on a grid of its own variables, and its map. */
#include "api/model/coefficients.h"
#include "api/predict/predictor.h"
#include "api/predict/result.h"
#include "core/frame/binding.h"
#include "core/graph/graph.h"

#include <math.h>

enum { CURVE_POINTS = 201, SURFACE_POINTS = 41, MAX_CELLS = 2 * LSS_MAX_LEVELS };

static lss_status check_term(const lss_model *model, size_t term, lss_error *err)
{
    if (term < model->design.n_terms)
        return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_USAGE, "there is no term %zu: the model has %zu", term,
                    model->design.n_terms);
}

static const lss_variable *variable_of(const lss_model *model, const lss_term *term, size_t j)
{
    return &model->design.variables.items[term->variables[j]];
}

typedef struct grid {
    size_t n_axes, n_points; /* Points along each numeric axis. */
    size_t n_rows;           /* 0 if the term has no grid. */
} grid;

static grid plan_grid(const lss_model *model, const lss_term *term)
{
    grid g = {.n_axes = term->n_variables - term->has_multiplier};
    size_t n_numeric = 0;
    double cells = 1;
    for (size_t j = 0; j < g.n_axes; j++) {
        n_numeric += !variable_of(model, term, j)->is_factor;
        if (variable_of(model, term, j)->is_factor)
            cells *= (double)variable_of(model, term, j)->n_levels;
    }
    g.n_points = n_numeric > 1 ? SURFACE_POINTS : CURVE_POINTS;
    cells *= pow((double)g.n_points, (double)n_numeric);
    const bool natural = g.n_axes == 1 || (g.n_axes > 1 && (term->kind->flags & LSS_TERM_SMOOTH));
    g.n_rows = natural && cells <= MAX_CELLS ? (size_t)cells : 0;
    return g;
}

static bool is_date(const lss_model *model, const lss_variable *variable)
{
    const lss_scope *scope = &model->design.scope;
    const size_t input = lss_scope_find(scope, variable->label);
    return !variable->is_factor && input != LSS_NO_CODE && scope->inputs[input].summary.is_date;
}

/* Adds a variable's column, whose value changes every `period` rows. Returns its number of values.
 */
static size_t add_axis(const lss_variable *variable, size_t n_points, size_t period,
                       lss_table *table, lss_values *values)
{
    if (!variable->is_factor) {
        double *numbers = lss_table_new_numbers(table, variable->label);
        for (size_t i = 0; numbers && i < table->n_rows; i++) {
            const double share = (double)(i / period % n_points) / (double)(n_points - 1);
            numbers[i] = (1 - share) * variable->min + share * variable->max;
        }
        values->numbers = numbers;
        return n_points;
    }
    uint32_t *codes = LSS_NEW(&table->arena, uint32_t, table->n_rows);
    for (size_t i = 0; codes && i < table->n_rows; i++)
        codes[i] = (uint32_t)(i / period % variable->n_levels);
    lss_add_coded_column(table, variable->label, codes, variable->n_levels, variable->levels);
    values->levels = codes;
    return variable->n_levels;
}

static lss_values *lay_out(const lss_model *model, const lss_term *term, grid g, lss_table *table,
                           lss_arena *scratch)
{
    lss_values *values = LSS_NEW(scratch, lss_values, model->design.variables.count);
    const double *ones = lss_ones(g.n_rows, scratch);
    if (!values || !ones)
        return NULL;
    if (term->has_multiplier)
        values[term->variables[g.n_axes]].numbers = ones;
    for (size_t j = 0, period = 1; j < g.n_axes; j++) {
        const lss_variable *variable = variable_of(model, term, j);
        period *= add_axis(variable, g.n_points, period, table, &values[term->variables[j]]);
        if (j < table->n_columns && is_date(model, variable))
            table->columns[j].type = LSS_COLUMN_DATES;
    }
    return values;
}

static lss_status effect_on_grid(const lss_model *model, size_t term, grid g, double level,
                                 lss_arena *scratch, lss_table **table, lss_error *err)
{
    lss_quantities quantities;
    lss_status status = lss_quantities_init(&quantities, model, level, scratch, err);
    if (status == LSS_OK)
        status = lss_table_create(g.n_rows, table, err);
    if (status != LSS_OK)
        return status;
    const lss_values *values = lay_out(model, &model->design.terms[term], g, *table, scratch);
    lss_quantities_add(&quantities, (lss_quantity){.kind = LSS_QUANTITY_TERM, .index = term},
                       "effect", *table, scratch);
    bool *excluded = LSS_NEW(scratch, bool, model->design.n_terms);
    if (!excluded || scratch->failed || (*table)->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t t = 0; t < model->design.n_terms; t++)
        excluded[t] = t != term;
    const lss_batch_plan plan = {.model = model, .excluded = excluded, .intervals = true};
    const lss_data data = {.frame = {.n_rows = g.n_rows, .values = values}};
    size_t impossible = 0;
    return lss_run_batches(&plan, &data, lss_quantities_fill, &quantities, &impossible, err);
}

static lss_status effect_by_name(const lss_model *model, size_t term, double level,
                                 lss_arena *scratch, lss_table **table, lss_error *err)
{
    const size_t count = model->design.terms[term].n_labels;
    const char **names = LSS_NEW(scratch, const char *, count);
    if (!names)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < count; j++)
        names[j] = model->design.terms[term].labels[j].name;
    lss_coefficients list;
    lss_status status = lss_coefficients_estimate(model, level, scratch, &list, err);
    if (status == LSS_OK)
        status = lss_table_create(count, table, err);
    if (status == LSS_OK)
        status = lss_table_add_text(*table, "name", names, err);
    if (status != LSS_OK)
        return status;
    double *effect = lss_table_new_numbers(*table, "effect");
    double *lower = lss_table_new_numbers(*table, "effect.lower");
    double *upper = lss_table_new_numbers(*table, "effect.upper");
    for (size_t j = 0; effect && lower && upper && j < list.count; j++) {
        if (list.items[j].term == term) {
            *effect++ = list.items[j].estimate;
            *lower++ = list.items[j].interval.lower;
            *upper++ = list.items[j].interval.upper;
        }
    }
    return LSS_OK;
}

lss_status lss_model_effect(const lss_model *model, size_t term, double level, lss_table **table,
                            lss_error *err)
{
    *table = NULL;
    lss_status status = check_term(model, term, err);
    if (status == LSS_OK)
        status = lss_check_level(level, err);
    if (status != LSS_OK)
        return status;
    lss_arena scratch = {0};
    const grid g = plan_grid(model, &model->design.terms[term]);
    status = g.n_rows > 0 ? effect_on_grid(model, term, g, level, &scratch, table, err)
                          : effect_by_name(model, term, level, &scratch, table, err);
    lss_arena_free(&scratch);
    return lss_hand_over(status, table, err);
}

static void add_corners(const lss_model *model, const lss_term *term, lss_table *table)
{
    const lss_variable none = {0}, *map = term->n_rings > 0 ? variable_of(model, term, 0) : &none;
    uint32_t *regions = LSS_NEW(&table->arena, uint32_t, table->n_rows);
    lss_add_coded_column(table, "region", regions, map->n_levels, map->levels);
    double *rings = lss_table_new_numbers(table, "ring");
    double *x = lss_table_new_numbers(table, "x"), *y = lss_table_new_numbers(table, "y");
    for (size_t r = 0; regions && rings && x && y && r < term->n_rings; r++) {
        for (size_t p = 0; p < term->rings[r].n_points; p++) {
            *regions++ = term->rings[r].region;
            *rings++ = (double)r + 1;
            *x++ = term->rings[r].points[2 * p];
            *y++ = term->rings[r].points[2 * p + 1];
        }
    }
}

lss_status lss_model_outlines(const lss_model *model, size_t term, lss_table **table,
                              lss_error *err)
{
    *table = NULL;
    lss_status status = check_term(model, term, err);
    size_t n_corners = 0;
    for (size_t r = 0; status == LSS_OK && r < model->design.terms[term].n_rings; r++)
        n_corners += model->design.terms[term].rings[r].n_points;
    if (status == LSS_OK)
        status = lss_table_create(n_corners, table, err);
    if (status == LSS_OK)
        add_corners(model, &model->design.terms[term], *table);
    return lss_hand_over(status, table, err);
}
