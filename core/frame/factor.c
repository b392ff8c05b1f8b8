/* Factors from rows: each distinct value gets a code, and then each code a level. */
#include "core/base/limits.h"
#include "core/base/number.h"
#include "core/cluster/texts.h"
#include "core/frame/levels.h"
#include "core/table/date.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* The distinct values are either texts or results of the variable's program. */
typedef struct {
    lss_arena scratch;
    lss_cluster *cluster; /* While levels are learnt. */
    size_t count;
    const char *const *texts;
    double *numbers;
    bool are_dates, are_ordered;
    uint32_t *codes; /* One per row. */
} coding;

static lss_status refuse_many(const lss_variable *variable, size_t limit, lss_error *err)
{
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "%.200s has more than %zu levels, so it looks like an identifier or a "
                    "measurement and not a factor. Leave it out%s.",
                    variable->label, limit,
                    limit < LSS_MAX_LEVELS ? ", or make it a random effect with re()" : "");
}

static lss_status encode_numbers(coding *c, const lss_variable *variable,
                                 const lss_binding *binding, size_t limit, lss_error *err)
{
    enum { SMALL = 2200 };
    const double *x = NULL;
    const lss_status status = lss_variable_numbers(variable, binding, &c->scratch, &x, err);
    if (status != LSS_OK)
        return status;
    lss_dictionary seen = {0};
    uint32_t small[SMALL] = {0}; /* The code plus 1 of each small count: most levels are such. */
    for (size_t i = 0; i < binding->n_rows; i++) {
        const double value = x[i] + 0; /* Not -0. */
        const bool is_small = value >= 0 && value < SMALL && value == (int)value;
        if (is_small && small[(int)value]) {
            c->codes[i] = small[(int)value] - 1;
            continue;
        }
        c->codes[i] = lss_dictionary_add(&seen, &c->scratch, (const char *)&value, sizeof value);
        if (c->codes[i] == LSS_NO_CODE)
            return LSS_OUT_OF_MEMORY(err);
        if (seen.count > limit)
            return refuse_many(variable, limit, err);
        if (is_small)
            small[(int)value] = c->codes[i] + 1;
    }
    c->count = seen.count;
    c->numbers = LSS_NEW(&c->scratch, double, c->count);
    for (size_t j = 0; c->numbers && seen.texts && j < c->count; j++)
        memcpy(&c->numbers[j], seen.texts[j], sizeof *c->numbers);
    return lss_arena_status(&c->scratch, err);
}

static lss_status encode(coding *c, const lss_variable *variable, const lss_binding *binding,
                         size_t limit, lss_error *err)
{
    c->codes = LSS_NEW(binding->arena, uint32_t, binding->n_rows);
    if (!c->codes)
        return LSS_OUT_OF_MEMORY(err);
    const size_t input = lss_program_input(&variable->recipe->program);
    const lss_column *column = input == LSS_NO_CODE ? NULL : &binding->columns[input];
    c->are_dates = column && column->type == LSS_COLUMN_DATES;
    if (!column || !column->codes)
        return encode_numbers(c, variable, binding, limit, err);
    c->count = column->n_texts;
    c->texts = column->texts;
    c->are_ordered = column->ordered;
    for (size_t i = 0; i < binding->n_rows; i++)
        c->codes[i] = column->codes[lss_binding_row(binding, i)];
    return LSS_OK;
}

/* Replaces each row's code by its level. */
static lss_status decode(coding *c, const lss_variable *variable, size_t n_rows, lss_error *err)
{
    uint32_t *levels = LSS_NEW(&c->scratch, uint32_t, c->count);
    if (!levels)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < c->count; j++)
        levels[j] = c->texts ? lss_level_find(variable, c->texts[j], 0)
                             : lss_level_find(variable, NULL, c->numbers[j]);
    for (size_t i = 0; i < n_rows; i++)
        c->codes[i] = levels[c->codes[i]];
    return LSS_OK;
}

lss_status lss_levels_read(const lss_variable *variable, const lss_binding *binding,
                           const uint32_t **levels, lss_error *err)
{
    coding c = {0};
    lss_status status = encode(&c, variable, binding, LSS_UNSEEN, err);
    if (status == LSS_OK)
        status = decode(&c, variable, binding->n_rows, err);
    *levels = c.codes;
    lss_arena_free(&c.scratch);
    return status;
}

typedef struct {
    const char *name;
    double rank;
} ranked;

static int compare_ranked(const void *left, const void *right)
{
    const ranked *a = left, *b = right;
    return a->rank != b->rank ? (a->rank > b->rank ? 1 : -1) : strcmp(a->name, b->name);
}

/* By number if all are numbers, and otherwise by bytes. A failure shows in the arena. */
static void sort_names(size_t count, const char **names, lss_arena *scratch)
{
    ranked *items = LSS_NEW(scratch, ranked, count);
    if (!items)
        return;
    bool all_numbers = true;
    for (size_t l = 0; l < count; l++) {
        items[l].name = names[l];
        all_numbers = all_numbers && lss_text_as_number(names[l], &items[l].rank);
    }
    for (size_t l = 0; l < count && !all_numbers; l++)
        items[l].rank = 0;
    qsort(items, count, sizeof *items, compare_ranked);
    for (size_t l = 0; l < count; l++)
        names[l] = items[l].name;
}

lss_status lss_levels_set_regions(lss_variable *variable, size_t count, const char *const *names,
                                  const char *source, lss_arena *arena, lss_error *err)
{
    if (count > LSS_MAX_LEVELS)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s has more than %d regions", source, LSS_MAX_LEVELS);
    lss_arena scratch = {0};
    const char **sorted = LSS_COPY(&scratch, const char *, names, count);
    if (sorted)
        sort_names(count, sorted, &scratch);
    variable->recipe->map = lss_arena_text(arena, source);
    lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK && sorted)
        status = lss_levels_set(variable, count, sorted, arena, err);
    lss_arena_free(&scratch);
    return status;
}

static const char *name_number(coding *c, double number)
{
    char name[LSS_NUMBER_SIZE];
    double read_back = NAN;
    if (c->are_dates)
        lss_date_format(number, name);
    if (!c->are_dates || !lss_text_as_number(name, &read_back) || read_back != number)
        lss_number_format(number, name);
    return lss_arena_text(&c->scratch, name);
}

/* Adds the names that only other ranks have. */
static lss_status unite_names(coding *c, size_t *count, const char ***names, lss_error *err)
{
    if (!c->cluster || c->scratch.failed)
        return lss_arena_status(&c->scratch, err);
    lss_dictionary all = {0};
    const lss_status status = lss_cluster_unite(c->cluster, *count, *names, &c->scratch, &all, err);
    *count = all.count;
    *names = all.texts;
    return status;
}

/* The names that the rows may have, in order. Some may not occur. */
static lss_status list_candidates(coding *c, const lss_recipe *recipe, size_t *count,
                                  const char ***names, lss_error *err)
{
    const lss_program *program = &recipe->program;
    double *numbers = NULL;
    if (recipe->order)
        return lss_expr_list(recipe->order, &c->scratch, count, &numbers, names, err);
    *count = program->n_labels > 0 ? program->n_labels : c->count;
    *names = LSS_NEW(&c->scratch, const char *, *count);
    if (!*names)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < *count; j++)
        (*names)[j] = program->n_labels > 0 ? program->labels[j]
                      : c->texts            ? c->texts[j]
                                            : name_number(c, c->numbers[j]);
    const lss_status status = unite_names(c, count, names, err);
    if (status != LSS_OK)
        return status;
    if (!program->is_cut && !c->are_ordered)
        sort_names(*count, *names, &c->scratch);
    return lss_arena_status(&c->scratch, err);
}

/* Counts the levels of rows that are decoded. A row without a level is an error. */
static lss_status count_levels(const coding *c, lss_variable *variable, const lss_binding *binding,
                               lss_arena *arena, lss_error *err)
{
    double *counts = LSS_NEW(arena, double, variable->n_levels);
    if (!counts)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < binding->n_rows; i++) {
        if (c->codes[i] == LSS_UNSEEN)
            return lss_level_refuse_row(variable, binding, i, err);
        counts[c->codes[i]] += binding->weights[i];
    }
    variable->counts = counts;
    return lss_cluster_sum(c->cluster, variable->n_levels, counts, err);
}

static lss_status find_reference(coding *c, const lss_variable *variable, size_t *reference,
                                 lss_error *err)
{
    const lss_expr *given = variable->recipe->reference;
    if (!given) {
        for (*reference = 0; variable->counts[*reference] == 0;)
            ++*reference;
        return LSS_OK;
    }
    size_t count = 0;
    double *numbers = NULL;
    const char **names = NULL;
    const lss_status status = lss_expr_list(given, &c->scratch, &count, &numbers, &names, err);
    if (status != LSS_OK)
        return status;
    *reference = count == 1 ? lss_level_find(variable, names[0], 0) : LSS_UNSEEN;
    if (*reference == LSS_UNSEEN || variable->counts[*reference] == 0)
        return LSS_FAIL_AT(err, given, "the reference must be a level of %.200s that occurs",
                           variable->label);
    return LSS_OK;
}

/* Keeps the candidates that occur, with the reference first. */
static lss_status keep_occurring(coding *c, lss_variable *variable, size_t n_rows, lss_arena *arena,
                                 lss_error *err)
{
    size_t reference = 0, count = 1;
    const lss_status status = find_reference(c, variable, &reference, err);
    if (status != LSS_OK)
        return status;
    const char **names = LSS_NEW(&c->scratch, const char *, variable->n_levels);
    double *counts = LSS_NEW(arena, double, variable->n_levels);
    uint32_t *places = LSS_NEW(&c->scratch, uint32_t, variable->n_levels);
    if (!names || !counts || !places)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t l = 0; l < variable->n_levels; l++) {
        if (variable->counts[l] == 0)
            continue;
        places[l] = l == reference ? 0 : (uint32_t)count++;
        names[places[l]] = variable->levels[l];
        counts[places[l]] = variable->counts[l];
    }
    for (size_t i = 0; i < n_rows; i++)
        c->codes[i] = places[c->codes[i]];
    variable->counts = counts;
    return lss_levels_set(variable, count, names, arena, err);
}

/* A text column may have texts that only the dropped rows use. */
static lss_status forget_unused_texts(coding *c, size_t n_rows, lss_error *err)
{
    uint32_t *places = LSS_NEW(&c->scratch, uint32_t, c->count);
    const char **texts = LSS_NEW(&c->scratch, const char *, c->count);
    if (!places || !texts)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < n_rows; i++)
        places[c->codes[i]] = 1;
    uint32_t count = 0;
    for (size_t j = 0; j < c->count; j++) {
        if (places[j]) {
            texts[count] = c->texts[j];
            places[j] = count++;
        }
    }
    for (size_t i = 0; i < n_rows; i++)
        c->codes[i] = places[c->codes[i]];
    c->count = count;
    c->texts = texts;
    return LSS_OK;
}

static lss_status set_candidates(coding *c, lss_variable *variable, size_t n_rows, size_t limit,
                                 lss_error *err)
{
    size_t count = 0;
    const char **names = NULL;
    /* Value labels are all kept, so that every rank has them in their order. */
    lss_status status = c->texts && !c->are_ordered ? forget_unused_texts(c, n_rows, err) : LSS_OK;
    if (status == LSS_OK && c->count > limit)
        return refuse_many(variable, limit, err);
    if (status == LSS_OK)
        status = list_candidates(c, variable->recipe, &count, &names, err);
    if (status == LSS_OK && c->cluster && count > limit)
        return refuse_many(variable, limit, err);
    return status == LSS_OK ? lss_levels_set(variable, count, names, &c->scratch, err) : status;
}

lss_status lss_levels_learn(lss_variable *variable, const lss_binding *binding, lss_arena *arena,
                            const uint32_t **levels, lss_error *err)
{
    const bool has_map = variable->recipe->map != NULL;
    const size_t limit =
        has_map || variable->unseen_is_zero ? LSS_MAX_LEVELS : LSS_MAX_FACTOR_LEVELS;
    coding c = {.cluster = binding->table->cluster};
    lss_status status = encode(&c, variable, binding, limit, err);
    if (status == LSS_OK && !has_map)
        status = set_candidates(&c, variable, binding->n_rows, limit, err);
    if (status == LSS_OK)
        status = decode(&c, variable, binding->n_rows, err);
    if (status == LSS_OK)
        status = count_levels(&c, variable, binding, has_map ? arena : &c.scratch, err);
    if (status == LSS_OK && !has_map)
        status = keep_occurring(&c, variable, binding->n_rows, arena, err);
    *levels = c.codes;
    lss_arena_free(&c.scratch);
    return status;
}
