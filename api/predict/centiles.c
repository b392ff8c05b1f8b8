/* A reference table: predictions on a grid of one column of the data, with the others held. */
#include "api/predict/predictor.h"
#include "core/base/number.h"
#include "core/base/text.h"
#include "core/table/date.h"

#include <float.h>
#include <math.h>
#include <string.h>

static const double default_centiles[] = {3, 10, 25, 50, 75, 90, 97};
enum { DEFAULT_STEPS = 20 /* At least; the step is rounded down. */ };

static lss_status find_input(const lss_inputs *inputs, const char *option, const char *name,
                             size_t *input, lss_error *err)
{
    lss_suggestion suggestion = {.word = name};
    for (size_t j = 0; j < inputs->n_covariates; j++)
        lss_suggestion_offer(&suggestion, inputs->names[j]);
    for (int fold = 0; fold < 2; fold++)
        for (*input = 0; *input < inputs->n_covariates; ++*input)
            if (fold ? lss_text_equal_fold(inputs->names[*input], name)
                     : strcmp(inputs->names[*input], name) == 0)
                return LSS_OK;
    return LSS_FAIL(err, LSS_ERROR_USAGE, "%s: the model reads no column '%s'%s%s%s", option, name,
                    suggestion.best ? ". Did you mean '" : "",
                    suggestion.best ? suggestion.best : "", suggestion.best ? "'?" : "");
}

/* The first column of numbers in `expr`, or SIZE_MAX. */
static size_t first_number_in(const lss_inputs *inputs, const lss_expr *expr)
{
    size_t input = SIZE_MAX;
    if (expr->type == LSS_EXPR_NAME)
        return find_input(inputs, "", expr->name, &input, NULL) == LSS_OK &&
                       !inputs->summaries[input].is_text
                   ? input
                   : SIZE_MAX;
    for (size_t j = 0; j < expr->n_arguments && input == SIZE_MAX; j++)
        input = first_number_in(inputs, expr->arguments[j]);
    return input;
}

/* The column of the first term with all these flags that reads numbers, or SIZE_MAX. */
static size_t first_number_of_terms(const lss_predictor *predictor, unsigned flags)
{
    const lss_design *design = &predictor->model->design;
    size_t input = SIZE_MAX;
    for (size_t t = 0; t < design->n_terms && input == SIZE_MAX; t++) {
        const lss_term *term = &design->terms[t];
        if ((term->kind->flags & flags) != flags || (term->kind->flags & LSS_TERM_OFFSET) ||
            predictor->settings.excluded[t] || term->n_variables == 0)
            continue;
        const lss_variable *variable = &design->variables.items[term->variables[0]];
        if (!variable->is_factor)
            input = first_number_in(&predictor->inputs, variable->expr);
    }
    return input;
}

static lss_status choose_axis(const lss_predictor *predictor, size_t *along, lss_error *err)
{
    const char *name = lss_options_get(&predictor->settings.options, "along");
    if (name) {
        const lss_status status = find_input(&predictor->inputs, "along", name, along, err);
        if (status == LSS_OK && predictor->inputs.summaries[*along].is_text)
            return LSS_FAIL(err, LSS_ERROR_USAGE,
                            "along: %s is text. Choose one of its levels with --given %s=LEVEL",
                            name, name);
        return status;
    }
    *along = first_number_of_terms(predictor, LSS_TERM_SMOOTH);
    if (*along == SIZE_MAX)
        *along = first_number_of_terms(predictor, 0);
    if (*along == SIZE_MAX)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "the model has no numeric covariate to lay centiles along. Use lss "
                        "predict --quantiles");
    return LSS_OK;
}

static bool parse_value(const char *text, double *value)
{
    return (lss_number_parse(text, strlen(text), value) && isfinite(*value)) ||
           lss_date_parse(text, LSS_YEAR_FIRST, value);
}

static double read_value(lss_option_reader *reader, const char *option, const char *text)
{
    double value = NAN;
    if (text && !parse_value(text, &value) && reader->status == LSS_OK)
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_USAGE,
                                  "%s: '%s' is neither a number nor a date", option, text);
    return value;
}

/* 1, 2 or 5 times a power of ten. */
static double round_step(double most)
{
    const double power = pow(10, floor(log10(most))), leading = most / power;
    return power * (leading >= 5 ? 5 : leading >= 2 ? 2 : 1);
}

/* Without the dust of binary arithmetic: 0.3 for 3 * 0.1. */
static double tidy(double value, double step)
{
    char text[LSS_NUMBER_SIZE];
    lss_format(text, sizeof text, "%.14g", fabs(value) < 1e-9 * step ? 0 : value);
    const double rounded = lss_text_to_double(text, NULL);
    return fabs(rounded - value) < 1e-6 * step ? rounded : value;
}

static lss_numbers regular_grid(lss_option_reader *reader, const lss_input_summary *range,
                                lss_arena *arena)
{
    const double given = read_value(reader, "from", lss_options_get(reader->options, "from"));
    const double end = read_value(reader, "to", lss_options_get(reader->options, "to"));
    const size_t points = lss_read_count(reader, "points", 0, 2, LSS_MAX_GRID);
    double step = lss_read_number(reader, "step", NAN, DBL_MIN, DBL_MAX);
    double from = isnan(given) ? range->min : given;
    const double to = isnan(end) ? range->max : end;
    if (reader->status == LSS_OK && points > 0 && !isnan(step))
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_USAGE, "give step or points, not both");
    if (isnan(step))
        step = !(to > from) ? 1
               : points > 0 ? (to - from) / (double)(points - 1)
                            : round_step((to - from) / DEFAULT_STEPS);
    if (isnan(given) && points == 0 && ceil(from / step - 1e-9) * step <= to)
        from = ceil(from / step - 1e-9) * step;
    const double steps = floor((to - from) / step + 1e-9);
    if (reader->status == LSS_OK && !(steps >= 0 && steps < LSS_MAX_GRID))
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_USAGE,
                                  "from %g to %g in steps of %g must give between 1 and %d rows",
                                  from, to, step, LSS_MAX_GRID);
    const size_t count = reader->status == LSS_OK ? (size_t)steps + 1 : 0;
    double *values = LSS_NEW(arena, double, count);
    for (size_t i = 0; values && i < count; i++)
        values[i] =
            fmin(to, fmax(isnan(given) ? range->min : given, tidy(from + (double)i * step, step)));
    return (lss_numbers){count, values};
}

static lss_numbers read_grid(lss_option_reader *reader, const lss_input_summary *range,
                             lss_arena *arena)
{
    const lss_words listed = lss_split_list(lss_options_get(reader->options, "at"), arena);
    if (listed.count == 0)
        return regular_grid(reader, range, arena);
    static const char *const rivals[] = {"from", "to", "step", "points"};
    for (size_t j = 0; j < sizeof rivals / sizeof *rivals; j++)
        if (lss_options_get(reader->options, rivals[j]))
            reader->status =
                LSS_FAIL(reader->err, LSS_ERROR_USAGE, "give at or %s, not both", rivals[j]);
    double *values = LSS_NEW(arena, double, listed.count);
    for (size_t i = 0; values && i < listed.count; i++)
        values[i] = read_value(reader, "at", listed.items[i]);
    return (lss_numbers){listed.count, values};
}

/* Sets texts[j] for each "column=value" of the option. */
static lss_status read_given(const lss_predictor *predictor, size_t along, lss_arena *arena,
                             const char **texts, lss_error *err)
{
    const lss_words *given = &predictor->settings.given;
    for (size_t g = 0; g < given->count; g++) {
        const char *item = given->items[g], *equals = strchr(item, '=');
        if (!equals)
            return LSS_FAIL(err, LSS_ERROR_USAGE, "given: '%s' is not COLUMN=VALUE", item);
        const char *name = lss_arena_format(arena, "%.*s", (int)(equals - item), item);
        const size_t length = strlen(equals + 1);
        const bool quoted = length > 1 && equals[1] == '"' && equals[length] == '"';
        const char *value =
            quoted ? lss_arena_format(arena, "%.*s", (int)length - 2, equals + 2) : equals + 1;
        if (!name || !value)
            return LSS_OUT_OF_MEMORY(err);
        size_t input = 0;
        const lss_status status = find_input(&predictor->inputs, "given", name, &input, err);
        if (status != LSS_OK)
            return status;
        if (input == along)
            return LSS_FAIL(err, LSS_ERROR_USAGE,
                            "given: the table runs along %s. Choose its values with --at", name);
        texts[input] = value;
    }
    return LSS_OK;
}

static lss_status add_numbers(lss_table *table, const char *name, const lss_input_summary *summary,
                              const double *values, lss_error *err)
{
    const lss_column column = {.name = name,
                               .type = summary->is_date ? LSS_COLUMN_DATES : LSS_COLUMN_NUMBERS,
                               .numbers = values};
    return lss_table_add_column(table, &column, err);
}

static lss_status add_held(lss_table *table, const char *name, const lss_input_summary *summary,
                           const char *given, lss_error *err)
{
    double value = summary->is_date ? round(summary->typical) : summary->typical;
    const bool is_text = summary->is_text || (given && !parse_value(given, &value));
    if (!is_text) {
        double *numbers = LSS_NEW(&table->arena, double, table->n_rows);
        if (!numbers)
            return LSS_OUT_OF_MEMORY(err);
        for (size_t i = 0; i < table->n_rows; i++)
            numbers[i] = value;
        return add_numbers(table, name, summary, numbers, err);
    }
    const char **texts = LSS_NEW(&table->arena, const char *, table->n_rows);
    if (!texts)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t i = 0; i < table->n_rows; i++)
        texts[i] = given ? given : summary->typical_text;
    return lss_table_add_text(table, name, texts, err);
}

/* The grid's column first, and then those that are held. */
static lss_status make_rows(const lss_predictor *predictor, lss_arena *arena, lss_table **rows,
                            lss_error *err)
{
    const lss_inputs *inputs = &predictor->inputs;
    size_t along = 0;
    lss_option_reader reader = {&predictor->settings.options, err, LSS_OK};
    lss_status status = choose_axis(predictor, &along, err);
    if (status != LSS_OK)
        return status;
    const lss_numbers grid = read_grid(&reader, &inputs->summaries[along], arena);
    const char **given = LSS_NEW(arena, const char *, inputs->n_covariates);
    if (!given || arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    status =
        reader.status == LSS_OK ? read_given(predictor, along, arena, given, err) : reader.status;
    if (status == LSS_OK)
        status = lss_table_create(grid.count, rows, err);
    if (status == LSS_OK)
        status =
            add_numbers(*rows, inputs->names[along], &inputs->summaries[along], grid.items, err);
    for (size_t j = 0; j < inputs->n_covariates && status == LSS_OK; j++)
        if (j != along)
            status = add_held(*rows, inputs->names[j], &inputs->summaries[j], given[j], err);
    return status;
}

lss_status lss_predictor_centiles(lss_predictor *predictor, lss_table **result, lss_error *err)
{
    *result = NULL;
    lss_numbers centiles = predictor->settings.centiles;
    if (centiles.count == 0 && predictor->settings.quantiles.count == 0)
        centiles = (lss_numbers){sizeof default_centiles / sizeof(double), default_centiles};
    lss_arena arena = {0};
    lss_table *rows = NULL;
    const lss_words keep = {predictor->inputs.n_covariates,
                            LSS_NEW(&arena, const char *, predictor->inputs.n_covariates)};
    lss_status status = make_rows(predictor, &arena, &rows, err);
    for (size_t j = 0; status == LSS_OK && keep.items && j < keep.count; j++)
        keep.items[j] = lss_table_name(rows, j);
    if (status == LSS_OK)
        status = lss_predict_table(predictor, rows, keep, centiles, result, err);
    lss_table_free(rows);
    lss_arena_free(&arena);
    return status;
}
