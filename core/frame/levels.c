/* Matching values to levels that are known. */
#include "core/frame/levels.h"

#include "core/base/number.h"
#include "core/base/text.h"

#include <math.h>
#include <string.h>

static void add_number(lss_recipe *recipe, double number, uint32_t level, lss_arena *arena)
{
    const size_t next = recipe->by_number.count;
    number += 0; /* Not -0. */
    const uint32_t code =
        lss_dictionary_add(&recipe->by_number, arena, (const char *)&number, sizeof number);
    if (code != LSS_NO_CODE)
        recipe->number_levels[code] = code == next ? level : LSS_UNSEEN;
}

lss_status lss_levels_set(lss_variable *variable, size_t count, const char *const *names,
                          lss_arena *arena, lss_error *err)
{
    lss_recipe *recipe = variable->recipe;
    recipe->by_text = recipe->by_number = (lss_dictionary){0};
    recipe->number_levels = LSS_NEW(arena, uint32_t, count);
    for (uint32_t l = 0; l < count && !arena->failed; l++) {
        if (lss_dictionary_add(&recipe->by_text, arena, names[l], strlen(names[l])) < l)
            return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s has the level '%.60s' twice",
                            variable->label, names[l]);
        double number = 0;
        if (lss_text_as_number(names[l], &number))
            add_number(recipe, number, l, arena);
    }
    variable->n_levels = recipe->by_text.count;
    variable->levels = recipe->by_text.texts;
    return lss_arena_status(arena, err);
}

static const char *label_of(const lss_program *program, double result)
{
    return program->n_labels > 0 && result >= 0 ? program->labels[(size_t)result] : NULL;
}

uint32_t lss_level_find(const lss_variable *variable, const char *text, double number)
{
    const lss_recipe *recipe = variable->recipe;
    if (!text && recipe->program.n_labels > 0) {
        text = label_of(&recipe->program, number);
        if (!text)
            return LSS_UNSEEN;
    }
    const uint32_t level =
        text ? lss_dictionary_find(&recipe->by_text, text, strlen(text)) : LSS_NO_CODE;
    if (level != LSS_NO_CODE)
        return level;
    if (text && !lss_text_as_number(text, &number))
        return LSS_UNSEEN;
    number += 0; /* Not -0. */
    const uint32_t code =
        lss_dictionary_find(&recipe->by_number, (const char *)&number, sizeof number);
    return code == LSS_NO_CODE ? LSS_UNSEEN : recipe->number_levels[code];
}

lss_status lss_level_refuse(const lss_variable *variable, const char *text, double number,
                            lss_error *err)
{
    const lss_recipe *recipe = variable->recipe;
    char digits[LSS_NUMBER_SIZE], hint[100] = "";
    text = text ? text : label_of(&recipe->program, number);
    if (!text && recipe->program.is_cut)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the value is outside the breaks of %.200s; widen them with -Inf or Inf, "
                        "or take in the lowest with include.lowest=true",
                        variable->label);
    lss_number_format(number, digits);
    lss_suggestion meant = {.word = text ? text : digits};
    for (size_t l = 0; text && l < variable->n_levels; l++)
        lss_suggestion_offer(&meant, variable->levels[l]);
    if (meant.best)
        lss_format(hint, sizeof hint, " (did you mean '%.60s'?)", meant.best);
    if (recipe->map)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is '%.60s', which is not a region of %s%s",
                        variable->label, meant.word, recipe->map, hint);
    return LSS_FAIL(err, LSS_ERROR_DATA, "%.200s is '%.60s', %s%s", variable->label, meant.word,
                    variable->counts ? "a level that the model has not seen"
                                     : "which is not among its levels",
                    hint);
}

lss_status lss_level_refuse_row(const lss_variable *variable, const lss_binding *binding, size_t i,
                                lss_error *err)
{
    const lss_program *program = &variable->recipe->program;
    const size_t input = lss_program_input(program), row = lss_binding_row(binding, i);
    double *stack = LSS_NEW(binding->arena, double, program->depth);
    if (!stack)
        return LSS_OUT_OF_MEMORY(err);
    const char *text = NULL;
    if (input != LSS_NO_CODE && binding->columns[input].codes)
        text = binding->columns[input].texts[binding->columns[input].codes[row]];
    else
        lss_program_run(program, &(lss_excerpt){binding->columns, NULL, row, 1}, stack);
    const lss_status status = lss_level_refuse(variable, text, stack[0], err);
    lss_error_locate(err, "%s", lss_table_place(binding->table, row).text);
    return status;
}

lss_status lss_levels_check_repeats(const lss_variable *variable, size_t n_rows, lss_error *err)
{
    double n = 0;
    for (size_t l = 0; l < variable->n_levels; l++)
        n += variable->counts[l];
    if (variable->n_levels < 50 || (double)variable->n_levels <= 0.9 * fmax(n, (double)n_rows))
        return LSS_OK;
    return LSS_FAIL(
        err, LSS_ERROR_DATA,
        "%.200s has %zu levels in %zu rows, so it looks like an identifier and not a "
        "factor. Leave it out, as in '. - %.200s', or make it a random effect with re().",
        variable->label, variable->n_levels, n_rows, variable->recipe->text);
}
