#include "api/predict/settings.h"

#include "api/model/coefficients.h"
#include "core/base/text.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const char *const known[] = {
    "mean", "sd",       "quantiles", "above",  "link",  "terms",    "interval", "exclude",
    "keep", "unseen",   "seed",      "draws",  "along", "at",       "from",     "to",
    "step", "centiles", "given",     "points", "times", "observed", NULL};
static const char *const cumulative[] = {"exclude", "keep", "given", NULL};

static size_t item_length(const char *text)
{
    size_t length = 0, depth = 0;
    int quote = 0;
    for (; text[length] && (text[length] != ',' || depth > 0 || quote); length++) {
        const int c = (unsigned char)text[length];
        if (quote)
            quote = c == quote ? 0 : quote;
        else if (c == '"' || c == '`')
            quote = c;
        else if (c == '(')
            depth++;
        else if (c == ')' && depth > 0)
            depth--;
    }
    return length;
}

lss_words lss_split_list(const char *text, lss_arena *arena)
{
    lss_words words = {0};
    while (text && *(text += strspn(text, ", "))) {
        const size_t length = item_length(text);
        size_t trimmed = length;
        while (text[trimmed - 1] == ' ')
            trimmed--;
        const char *word = lss_arena_format(arena, "%.*s", (int)trimmed, text);
        const char **items = lss_arena_extend(arena, words.items, words.count, sizeof *items);
        if (!word || !items)
            return (lss_words){0};
        items[words.count++] = word;
        words.items = items;
        text += length;
    }
    return words;
}

/* Spaces do not matter, and a call's later arguments may be left out: s(x) names s(x, k=10). */
static bool names_label(const char *name, const char *label, bool shortened)
{
    for (;; name++, label++) {
        name += strspn(name, " ");
        label += strspn(label, " ");
        if (*name != *label || !*name)
            return *name == *label || (shortened && *label == ',' && strcmp(name, ")") == 0);
    }
}

static bool names_term(const lss_model *model, const char *name, size_t term, bool shortened)
{
    const char *label = lss_model_term_label(model, term);
    const char *parameter = lss_model_term_parameter(model, term);
    const size_t length = strlen(parameter);
    const bool qualified = strncmp(name, parameter, length) == 0 && name[length] == '.';
    return names_label(name, label, shortened) ||
           (qualified && names_label(name + length + 1, label, shortened));
}

static bool mark_terms(const lss_model *model, const char *name, bool shortened, bool *marks)
{
    bool found = false;
    for (size_t t = 0; t < model->design.n_terms; t++)
        if (names_term(model, name, t, shortened))
            found = marks[t] = true;
    return found;
}

static lss_status exclude(const lss_model *model, const char *name, bool *excluded, lss_error *err)
{
    if (mark_terms(model, name, false, excluded) || mark_terms(model, name, true, excluded))
        return LSS_OK;
    lss_suggestion suggestion = {.word = name};
    for (size_t t = 0; t < model->design.n_terms; t++)
        lss_suggestion_offer(&suggestion, lss_model_term_label(model, t));
    if (suggestion.best)
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "exclude: the model has no term '%s'. Did you mean '%s'?", name,
                        suggestion.best);
    return LSS_FAIL(err, LSS_ERROR_USAGE,
                    "exclude: the model has no term '%s'. Spell it as the summary does", name);
}

/* Numbers strictly between the bounds, each once. */
static lss_numbers read_list(lss_option_reader *reader, lss_arena *arena, const char *name,
                             double lower, double upper)
{
    double *items = lss_options_get(reader->options, name)
                        ? LSS_NEW(arena, double, LSS_MAX_LISTED_NUMBERS)
                        : NULL;
    const size_t count =
        items ? lss_read_numbers(reader, name, -DBL_MAX, DBL_MAX, LSS_MAX_LISTED_NUMBERS, items)
              : 0;
    size_t kept = 0;
    for (size_t i = 0; i < count && reader->status == LSS_OK; i++) {
        if (!(items[i] > lower && items[i] < upper))
            reader->status = LSS_FAIL(reader->err, LSS_ERROR_USAGE,
                                      "%s lie strictly between %g and %g, but one is %g", name,
                                      lower, upper, items[i]);
        size_t j = 0;
        while (items[j] != items[i])
            j++;
        if (j >= kept)
            items[kept++] = items[i];
    }
    return (lss_numbers){kept, items};
}

static lss_status read_settings(const lss_model *model, lss_settings *s, lss_error *err)
{
    static const char *const rules[] = {"error", "average", "empty", NULL};
    lss_option_reader reader = {&s->options, err, LSS_OK};
    lss_read_only(&reader, known);
    s->mean = lss_read_flag(&reader, "mean", false);
    s->sd = lss_read_flag(&reader, "sd", false);
    s->link = lss_read_flag(&reader, "link", false);
    s->terms = lss_read_flag(&reader, "terms", false);
    s->observed = lss_read_flag(&reader, "observed", false);
    s->quantiles = read_list(&reader, &s->arena, "quantiles", 0, 1);
    s->centiles = read_list(&reader, &s->arena, "centiles", 0, 100);
    s->thresholds = read_list(&reader, &s->arena, "above", -INFINITY, INFINITY);
    s->times = read_list(&reader, &s->arena, "times", -INFINITY, INFINITY);
    s->level = lss_read_number(&reader, "interval", NAN, -DBL_MAX, DBL_MAX);
    s->unseen = (lss_unseen_rule)lss_read_choice(&reader, "unseen", LSS_RULE_ERROR, rules);
    s->seed = lss_read_count(&reader, "seed", 1, 0, (size_t)1 << 53);
    s->n_simulations = lss_read_count(&reader, "draws", 1, 1, LSS_MAX_SIMULATIONS);
    s->keep = lss_split_list(lss_options_get(&s->options, "keep"), &s->arena);
    s->given = lss_split_list(lss_options_get(&s->options, "given"), &s->arena);
    s->excluded = LSS_NEW(&s->arena, bool, model->design.n_terms);
    const lss_words excluded = lss_split_list(lss_options_get(&s->options, "exclude"), &s->arena);

    lss_status status = reader.status == LSS_OK ? lss_arena_status(&s->arena, err) : reader.status;
    for (size_t j = 0; j < s->times.count && status == LSS_OK; j++)
        if (s->times.items[j] < 0)
            status = LSS_FAIL(err, LSS_ERROR_USAGE, "times cannot be negative, but one is %g",
                              s->times.items[j]);
    if (status == LSS_OK && !isnan(s->level))
        status = lss_check_level(s->level, err);
    for (size_t j = 0; j < excluded.count && status == LSS_OK; j++)
        status = exclude(model, excluded.items[j], s->excluded, err);
    return status;
}

lss_status lss_settings_make(const lss_model *model, const lss_options *earlier, const char *name,
                             const char *value, lss_settings *settings, lss_error *err)
{
    *settings = (lss_settings){0};
    lss_arena *arena = &settings->arena;
    lss_status status = LSS_OK;
    for (size_t j = 0; j < earlier->count && status == LSS_OK; j++) {
        const lss_option *option = &earlier->items[j];
        if (value || !name || strcmp(option->name, name) != 0)
            status = lss_options_set(&settings->options, arena, option->name, option->value, err);
    }
    if (status == LSS_OK && name && value) {
        const char *before = lss_options_get(earlier, name);
        if (before && lss_names_contain(cumulative, name))
            value = lss_arena_format(arena, "%s,%s", before, value);
        if (!value)
            return LSS_OUT_OF_MEMORY(err);
        status = lss_options_set(&settings->options, arena, name, value, err);
    }
    return status == LSS_OK ? read_settings(model, settings, err) : status;
}
