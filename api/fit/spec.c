#include "api/fit/spec.h"

#include "core/base/text.h"
#include "optimizers/catalogue.h"
#include "optimizers/resampling/splits.h"
#include "optimizers/tuning/tuning.h"

#include <stdlib.h>
#include <string.h>

static const char *const GENERAL_OPTIONS[] = {
    "family", "link",  "censor",    "truncate", "variance-power", "weights", "id",
    "time",   "nodes", "optimizer", "sampler",  "bootstrap",      NULL};

/* Options whose value is the name of a column. */
static const char *const COLUMN_OPTIONS[] = {"weights", "id", "time", "cv-group", NULL};

lss_status lss_spec_create(lss_spec **spec, lss_error *err)
{
    *spec = calloc(1, sizeof **spec);
    return *spec ? LSS_OK : LSS_OUT_OF_MEMORY(err);
}

void lss_spec_free(lss_spec *spec)
{
    if (spec)
        lss_arena_free(&spec->arena);
    free(spec);
}

lss_status lss_spec_add_formula(lss_spec *spec, const char *formula, lss_error *err)
{
    lss_arena scratch = {0};
    lss_formula parsed;
    const lss_status status = lss_formula_parse(formula, &scratch, &parsed, err);
    lss_arena_free(&scratch);
    if (status != LSS_OK)
        return status;
    const char *copy = lss_arena_text(&spec->arena, formula);
    const char **formulas =
        lss_arena_extend(&spec->arena, spec->formulas, spec->n_formulas, sizeof *formulas);
    if (formulas)
        spec->formulas = formulas;
    if (!formulas || !copy)
        return LSS_OUT_OF_MEMORY(err);
    formulas[spec->n_formulas++] = copy;
    return LSS_OK;
}

static bool offer(lss_suggestion *meant, const char *const *names)
{
    for (size_t i = 0; names && names[i]; i++)
        lss_suggestion_offer(meant, names[i]);
    return lss_names_contain(names, meant->word);
}

static bool is_general(lss_suggestion *meant)
{
    return offer(meant, GENERAL_OPTIONS) || offer(meant, lss_problem_options) ||
           offer(meant, lss_tuning_options) || offer(meant, lss_splits_options);
}

/* The name of an engine that has this option, or NULL. */
static const char *owner_of(lss_suggestion *meant)
{
    for (size_t i = 0; lss_builtin_optimizers[i]; i++)
        if (offer(meant, lss_builtin_optimizers[i]->options))
            return lss_builtin_optimizers[i]->name;
    for (size_t i = 0; lss_builtin_samplers[i]; i++)
        if (offer(meant, lss_builtin_samplers[i]->options))
            return lss_builtin_samplers[i]->name;
    return NULL;
}

lss_status lss_spec_set(lss_spec *spec, const char *option, const char *value, lss_error *err)
{
    lss_suggestion meant = {.word = option};
    if (!is_general(&meant) && !owner_of(&meant))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "a fit has no option '%s'%s%s%s", option,
                        meant.best ? "; did you mean " : "", meant.best ? meant.best : "",
                        meant.best ? "?" : "");
    const char *links = lss_options_get(&spec->options, "link");
    if (links && strcmp(option, "link") == 0)
        value = lss_arena_format(&spec->arena, "%s,%s", links, value);
    return value ? lss_options_set(&spec->options, &spec->arena, option, value, err)
                 : LSS_OUT_OF_MEMORY(err);
}

typedef struct {
    lss_reader *reader; /* NULL while only looking for a dot. */
    bool has_dot;
    lss_status status;
    lss_error *err;
} selection;

static void select_name(void *user, const char *name)
{
    selection *s = user;
    s->has_dot |= !name;
    if (name && s->reader && s->status == LSS_OK)
        s->status = lss_reader_select(s->reader, name, s->err);
}

lss_status lss_spec_select_columns(const lss_spec *spec, lss_reader *reader, lss_error *err)
{
    lss_arena scratch = {0};
    lss_formula *parsed = LSS_NEW(&scratch, lss_formula, spec->n_formulas);
    selection s = {NULL, false, lss_arena_status(&scratch, err), err};
    for (size_t f = 0; f < spec->n_formulas && s.status == LSS_OK; f++)
        s.status = lss_formula_parse(spec->formulas[f], &scratch, &parsed[f], err);
    for (int round = 0; round < 2; round++) {
        for (size_t f = 0; f < spec->n_formulas && s.status == LSS_OK; f++)
            (f == 0 ? lss_formula_visit_names : lss_formula_visit_later_names)(&parsed[f],
                                                                               select_name, &s);
        s.reader = s.has_dot ? NULL : reader;
    }
    for (size_t i = 0; COLUMN_OPTIONS[i]; i++)
        select_name(&s, lss_options_get(&spec->options, COLUMN_OPTIONS[i]));
    lss_arena_free(&scratch);
    return s.status;
}

enum { MOST_ENGINES = 16 };

lss_status lss_spec_engines(const lss_problem *problem, const lss_optimizer **optimizer,
                            const lss_sampler **sampler, lss_error *err)
{
    const char *optimizers[MOST_ENGINES] = {0}, *samplers[MOST_ENGINES] = {0};
    int fallback = 0;
    for (int i = 0; lss_builtin_optimizers[i]; i++) {
        optimizers[i] = lss_builtin_optimizers[i]->name;
        if (!problem->data->frame.cluster && lss_builtin_optimizers[i]->preferred &&
            lss_builtin_optimizers[i]->preferred(problem))
            fallback = i;
    }
    for (int i = 0; lss_builtin_samplers[i]; i++)
        samplers[i] = lss_builtin_samplers[i]->name;

    lss_option_reader in = {problem->options, err, LSS_OK};
    *optimizer = lss_builtin_optimizers[lss_read_choice(&in, "optimizer", fallback, optimizers)];
    const int chosen = lss_read_choice(&in, "sampler", -1, samplers);
    *sampler = chosen < 0 ? NULL : lss_builtin_samplers[chosen];

    for (size_t i = 0; i < problem->options->count && in.status == LSS_OK; i++) {
        lss_suggestion option = {.word = problem->options->items[i].name};
        if (!is_general(&option) && !lss_names_contain((*optimizer)->options, option.word) &&
            !(*sampler && lss_names_contain((*sampler)->options, option.word)))
            in.status = LSS_FAIL(err, LSS_ERROR_USAGE,
                                 "the option %s belongs to %s, which is not "
                                 "in use",
                                 option.word, owner_of(&option));
    }
    return in.status;
}
