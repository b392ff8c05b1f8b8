#include "api/predict/average.h"

#include "core/base/limits.h"

#include <math.h>

lss_combination lss_combination_room(const lss_design *design, lss_range terms, lss_arena *arena)
{
    size_t room = 0;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &design->terms[t];
        const size_t entries =
            term->shape.n_dense + term->shape.n_singles + 4 * term->shape.n_quads;
        room += entries > term->n_basis ? entries : term->n_basis;
    }
    return (lss_combination){0, LSS_NEW(arena, size_t, room), LSS_NEW(arena, double, room)};
}

lss_status lss_averager_init(lss_averager *averager, const lss_design *design, lss_arena *arena,
                             lss_error *err)
{
    const size_t count = design->variables.count;
    averager->values = LSS_NEW(arena, lss_values, count);
    averager->numbers = LSS_NEW(arena, double, count);
    averager->levels = LSS_NEW(arena, uint32_t, count);
    averager->row = lss_combination_room(design, (lss_range){0, design->n_terms}, arena);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t v = 0; v < count; v++) {
        if (design->variables.items[v].is_factor)
            averager->values[v].levels = &averager->levels[v];
        else
            averager->values[v].numbers = &averager->numbers[v];
    }
    return lss_block_init(&averager->block, design, 1, arena, err);
}

static bool is_unseen(const lss_design *design, const lss_values *values, size_t v, size_t row)
{
    const lss_variable *variable = &design->variables.items[v];
    return variable->is_factor && !variable->unseen_is_zero && values[v].levels[row] == LSS_UNSEEN;
}

bool lss_has_unseen_level(const lss_design *design, size_t term, const lss_values *values,
                          size_t row)
{
    for (size_t j = 0; j < design->terms[term].n_variables; j++)
        if (is_unseen(design, values, design->terms[term].variables[j], row))
            return true;
    return false;
}

/* Puts each level in turn in place of the next unseen one, and adds the rows to `sums`. */
static void add_rows(lss_averager *a, size_t t, size_t next, double weight, double *sums)
{
    const lss_design *design = a->block.design;
    const lss_term *term = &design->terms[t];
    while (next < term->n_variables && !is_unseen(design, a->values, term->variables[next], 0))
        next++;
    if (next == term->n_variables) {
        lss_block_evaluate(&a->block, (lss_range){t, t + 1}, a->values, 0, 1);
        const size_t count = lss_block_row(&a->block, t, 0, a->row.columns, a->row.weights);
        for (size_t j = 0; j < count; j++)
            sums[a->row.columns[j] - term->first_basis] += weight * a->row.weights[j];
        return;
    }
    const size_t v = term->variables[next];
    const lss_variable *factor = &design->variables.items[v];
    double total = 0;
    for (size_t level = 0; level < factor->n_levels; level++)
        total += factor->counts[level];
    for (uint32_t level = 0; level < factor->n_levels; level++) {
        a->levels[v] = level;
        add_rows(a, t, next + 1, weight * factor->counts[level] / total, sums);
    }
    a->levels[v] = LSS_UNSEEN;
}

void lss_append_average(lss_averager *averager, size_t term, const lss_values *values, size_t row,
                        lss_combination *out)
{
    const lss_design *design = averager->block.design;
    const lss_term *averaged = &design->terms[term];
    double combinations = 1;
    for (size_t j = 0; j < averaged->n_variables; j++) {
        const size_t v = averaged->variables[j];
        if (design->variables.items[v].is_factor)
            averager->levels[v] = values[v].levels[row];
        else
            averager->numbers[v] = values[v].numbers[row];
        if (is_unseen(design, values, v, row))
            combinations *= fmax(2, (double)design->variables.items[v].n_levels);
    }
    const bool feasible = combinations <= LSS_MAX_LEVELS;
    double *sums = out->weights + out->count;
    for (size_t j = 0; j < averaged->n_basis; j++) {
        out->columns[out->count++] = averaged->first_basis + j;
        sums[j] = feasible ? 0 : NAN;
    }
    if (feasible)
        add_rows(averager, term, 0, 1, sums);
}
