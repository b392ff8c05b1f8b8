#include "core/frame/binding.h"

#include "core/cluster/texts.h"

#include <lss/family.h>

#include <math.h>
#include <string.h>

lss_status lss_binding_init(lss_binding *binding, const lss_scope *scope, const lss_table *table,
                            lss_arena *arena, lss_error *err)
{
    *binding = (lss_binding){.table = table,
                             .scope = scope,
                             .arena = arena,
                             .columns = LSS_NEW(arena, lss_column, scope->count),
                             .is_left_out = LSS_NEW(arena, bool, table->n_rows),
                             .n_rows = table->n_rows};
    return lss_arena_status(arena, err);
}

bool lss_binding_can_read(const lss_binding *binding, const lss_program *program)
{
    for (size_t s = 0; s < program->n_steps; s++) {
        const lss_step *step = &program->steps[s];
        size_t column = 0;
        if (lss_step_reads_input(step) &&
            lss_table_find(binding->table, binding->scope->inputs[step->input].name, &column,
                           NULL) != LSS_OK)
            return false;
    }
    return true;
}

/* New rows may have as text what the training rows had as numbers. */
static lss_status add_numbers(const lss_binding *binding, lss_column *column, lss_error *err)
{
    double *numbers = LSS_NEW(binding->arena, double, binding->table->n_rows);
    if (!numbers)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < binding->table->n_rows; i++) {
        const uint32_t code = column->codes[i];
        numbers[i] = NAN;
        if (code != LSS_GAP && !lss_text_as_number(column->texts[code], &numbers[i]))
            return LSS_FAIL(err, LSS_ERROR_DATA, "%s: %s is '%.60s', but the model needs a number",
                            lss_table_place(binding->table, i).text, column->name,
                            column->texts[code]);
    }
    column->numbers = numbers;
    return LSS_OK;
}

static lss_status bind(lss_binding *binding, size_t j, lss_error *err)
{
    const lss_input *input = &binding->scope->inputs[j];
    lss_column *column = &binding->columns[j];
    size_t position = 0;
    const lss_status status = lss_table_find(binding->table, input->name, &position, err);
    if (status != LSS_OK)
        return status;
    *column = binding->table->columns[position];
    if (column->doubt && (input->as_number || !column->sound_as_factor))
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s", column->doubt);
    if (column->type != LSS_COLUMN_TEXT)
        column->codes = NULL;
    return input->as_number && column->codes ? add_numbers(binding, column, err) : LSS_OK;
}

lss_status lss_binding_require(lss_binding *binding, const lss_program *program, bool drops_gaps,
                               lss_error *err)
{
    const size_t n_rows = binding->table->n_rows;
    for (size_t s = 0; s < program->n_steps; s++) {
        const lss_step *step = &program->steps[s];
        if (!lss_step_reads_input(step))
            continue;
        const lss_status status =
            binding->columns[step->input].name ? LSS_OK : bind(binding, step->input, err);
        if (status != LSS_OK)
            return status;
        const lss_column column = binding->columns[step->input];
        for (size_t i = 0; drops_gaps && i < n_rows; i++)
            if (lss_column_has_gap(&column, i))
                binding->is_left_out[i] = true;
    }
    return LSS_OK;
}

bool lss_binding_has_gap(const lss_binding *binding, const lss_program *program, size_t row)
{
    for (size_t s = 0; s < program->n_steps; s++)
        if (lss_step_reads_input(&program->steps[s]) &&
            lss_column_has_gap(&binding->columns[program->steps[s].input], row))
            return true;
    return false;
}

lss_status lss_binding_select(lss_binding *binding, lss_error *err)
{
    const size_t n_all = binding->table->n_rows;
    size_t count = 0;
    for (size_t i = 0; i < n_all; i++)
        count += !binding->is_left_out[i];
    if (count == binding->n_rows)
        return LSS_OK;
    size_t *rows = LSS_NEW(binding->arena, size_t, count);
    if (!rows)
        return LSS_OUT_OF_MEMORY(err);
    binding->rows = rows;
    binding->n_rows = count;
    for (size_t i = 0; i < n_all; i++)
        if (!binding->is_left_out[i])
            *rows++ = i;
    return LSS_OK;
}

lss_status lss_binding_evaluate(const lss_binding *binding, const lss_program *program,
                                lss_arena *arena, const double **values, lss_error *err)
{
    const size_t input = lss_program_input(program), n = binding->n_rows;
    if (input != LSS_NO_CODE && !binding->rows && binding->columns[input].numbers) {
        *values = binding->columns[input].numbers;
        return LSS_OK;
    }
    /* Each block's stack starts at its own results, and borrows the room of the blocks after it. */
    double *out =
        LSS_NEW(arena, double, n + (program->depth - 1) * (n < LSS_BLOCK ? n : LSS_BLOCK));
    if (!out)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t first = 0; first < n; first += LSS_BLOCK) {
        const size_t count = n - first < LSS_BLOCK ? n - first : LSS_BLOCK;
        lss_program_run(program, &(lss_excerpt){binding->columns, binding->rows, first, count},
                        out + first);
    }
    *values = out;
    return LSS_OK;
}

/* Ties go to the first text in sorted order, so that the order of the rows does not matter. */
static lss_status find_commonest(const lss_binding *binding, const lss_column *column,
                                 lss_arena *scratch, const char **commonest, lss_error *err)
{
    lss_cluster *cluster = binding->table->cluster;
    lss_dictionary all = {0};
    lss_status status =
        lss_cluster_unite(cluster, column->n_texts, column->texts, scratch, &all, err);
    double *own = LSS_NEW(scratch, double, column->n_texts);
    double *counts = LSS_NEW(scratch, double, all.count);
    if (status != LSS_OK || !own || !counts)
        return status != LSS_OK ? status : LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < binding->n_rows; i++)
        own[column->codes[lss_binding_row(binding, i)]] += binding->weights[i];
    for (size_t t = 0; t < column->n_texts; t++)
        counts[lss_dictionary_find(&all, column->texts[t], strlen(column->texts[t]))] += own[t];
    status = lss_cluster_sum(cluster, all.count, counts, err);
    size_t best = 0;
    for (size_t t = 1; t < all.count; t++)
        if (counts[t] > counts[best] ||
            (counts[t] == counts[best] && strcmp(all.texts[t], all.texts[best]) < 0))
            best = t;
    *commonest = all.count > 0 ? all.texts[best] : "";
    return status;
}

static lss_input_summary summarise_numbers(const lss_binding *binding, const double *numbers,
                                           bool must_occur)
{
    double min = INFINITY, max = -INFINITY, sum = 0, n = 0;
    for (size_t i = 0; i < binding->n_rows; i++) {
        const double x = numbers[lss_binding_row(binding, i)];
        if (isinf(x)) /* It may be legal, as in pmin(x, 100). */
            continue;
        min = x < min ? x : min;
        max = x > max ? x : max;
        sum += binding->weights[i] * x;
        n += binding->weights[i];
    }
    lss_cluster *cluster = binding->table->cluster;
    min = lss_cluster_min(cluster, min);
    max = lss_cluster_max(cluster, max);
    sum = lss_cluster_total(cluster, sum);
    n = lss_cluster_total(cluster, n);
    if (n == 0)
        return (lss_input_summary){0};
    const double mean = fmin(fmax(sum / n, min), max);
    double nearest = min;
    for (size_t i = 0; must_occur && i < binding->n_rows; i++) {
        const double x = numbers[lss_binding_row(binding, i)];
        const double gain = fabs(nearest - mean) - fabs(x - mean);
        if (gain > 0 || (gain == 0 && x < nearest))
            nearest = x;
    }
    const double distance = fabs(nearest - mean);
    nearest =
        lss_cluster_min(cluster, distance == lss_cluster_min(cluster, distance) ? nearest : max);
    return (lss_input_summary){.min = min, .max = max, .typical = must_occur ? nearest : mean};
}

lss_status lss_binding_summarise(const lss_binding *binding, size_t input, lss_arena *arena,
                                 lss_input_summary *summary, lss_error *err)
{
    const lss_column *column = &binding->columns[input];
    if (!column->codes) {
        *summary =
            summarise_numbers(binding, column->numbers, binding->scope->inputs[input].as_level);
        summary->is_date = column->type == LSS_COLUMN_DATES;
        return LSS_OK;
    }
    lss_arena scratch = {0};
    const char *text = "";
    const lss_status status = find_commonest(binding, column, &scratch, &text, err);
    *summary = (lss_input_summary){.is_text = true, .typical_text = lss_arena_text(arena, text)};
    lss_arena_free(&scratch);
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}

const double *lss_ones(size_t count, lss_arena *arena)
{
    double *ones = LSS_NEW(arena, double, count);
    for (size_t i = 0; ones && i < count; i++)
        ones[i] = 1;
    return ones;
}
