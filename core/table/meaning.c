#include "core/table/meaning.h"

#include "core/table/lookup.h"
#include "core/table/spelling.h"

#include <math.h>
#include <string.h>

/* In the order of preference. The dates follow lss_date_order. */
typedef enum reading { POINT, COMMA, FLAG, DAY_FIRST, MONTH_FIRST, YEAR_FIRST, N_READINGS } reading;

enum {
    NUMBERS = 1U << POINT | 1U << COMMA,
    DATES = 1U << DAY_FIRST | 1U << MONTH_FIRST | 1U << YEAR_FIRST,
    MANY_VALUES = 10,
    LONGEST_UNIT = 6
};

typedef struct inquiry {
    lss_meaning *meaning;
    lss_builder *builder;
    const lss_table *table;
    lss_arena *arena;
    lss_arena scratch;
} inquiry;

lss_meaning lss_meaning_open(const char *name, const lss_read_settings *settings,
                             const lss_dialect *dialect)
{
    unsigned numbers = NUMBERS;
    if (settings->decimal || (dialect->separator == ',' && dialect->decimal == '.'))
        numbers = 1U << (dialect->decimal == '.' ? POINT : COMMA);
    const unsigned dates =
        settings->has_date_order ? 1U << (DAY_FIRST + settings->date_order) : DATES;
    return (lss_meaning){.name = name, .readings = numbers | 1U << FLAG | dates};
}

static bool read_as(const char *text, reading way, double *value)
{
    if (way == POINT || way == COMMA)
        return lss_spelt_number(text, strlen(text), way == POINT ? '.' : ',', value);
    if (way == FLAG)
        return lss_spelt_flag(text, value);
    return lss_date_parse(text, (lss_date_order)(way - DAY_FIRST), value);
}

static unsigned fitting(const char *text, unsigned readings)
{
    double value;
    for (reading way = 0; way < N_READINGS; way++)
        if (readings >> way & 1 && !read_as(text, way, &value))
            readings &= ~(1U << way);
    return readings;
}

static size_t first_row(const inquiry *in, size_t code)
{
    size_t row = 0;
    while (row + 1 < in->builder->count && in->builder->codes[row] != code)
        row++;
    return row;
}

/* The column stays text, which is all that a factor needs. */
static void doubt(inquiry *in, size_t code, const char *why)
{
    if (in->meaning->doubt || !why)
        return;
    in->meaning->doubt = lss_arena_format(in->arena, "%s: '%.60s' in column '%.100s' %s",
                                          lss_table_place(in->table, first_row(in, code)).text,
                                          in->builder->texts.texts[code], in->meaning->name, why);
    in->meaning->sound_as_factor = true;
}

static void doubt_stray(inquiry *in, size_t code, reading way)
{
    const char *text = in->builder->texts.texts[code], *name = in->meaning->name;
    const size_t row = first_row(in, code);
    const char *advice;
    if (way <= COMMA && fitting(text, NUMBERS))
        advice = "Use one decimal mark throughout, and name it with --decimal";
    else if (way >= DAY_FIRST && fitting(text, DATES))
        advice = "Use one order of day and month throughout, and name it with --date-format";
    else if (row == 0 && !in->meaning->had_values)
        advice = lss_arena_format(&in->scratch,
                                  "If this line is the header, pass --skip %zu; if the word marks "
                                  "a gap, pass --na '%.60s'",
                                  lss_table_line(in->table, row) - 1, text);
    else
        advice = lss_arena_format(&in->scratch,
                                  "Correct it, or pass --na '%.60s' if it marks a gap", text);
    const char *kind = way <= COMMA ? "a number" : way == FLAG ? "true or false" : "a date";
    if (advice)
        doubt(in, code,
              lss_arena_format(&in->scratch,
                               "is not %s like the others. %s. For categories, write "
                               "factor(%.100s).",
                               kind, advice, name));
}

static bool is_nearly_all(size_t n_texts, size_t total)
{
    return n_texts >= MANY_VALUES && 5 * n_texts >= 4 * total;
}

/* Text is in doubt if one reading fits most rows, or many values and nearly all of them. */
static void look_for_strays(inquiry *in, unsigned readings, const size_t *counts)
{
    const lss_dictionary *texts = &in->builder->texts;
    size_t n_rows[N_READINGS] = {0}, n_texts[N_READINGS] = {0}, stray[N_READINGS] = {0}, total = 0;
    for (size_t code = texts->count; code-- > 0;) {
        const unsigned fits = fitting(texts->texts[code], readings);
        total += counts[code];
        for (reading way = 0; way < N_READINGS; way++) {
            n_rows[way] += fits >> way & 1 ? counts[code] : 0;
            n_texts[way] += fits >> way & 1;
            stray[way] = fits >> way & 1 ? stray[way] : code;
        }
    }
    reading best = (reading)__builtin_ctz(readings);
    for (reading way = 0; way < N_READINGS; way++)
        best = n_rows[way] > n_rows[best] ? way : best;
    if (in->meaning->had_values || 2 * n_rows[best] > total ||
        is_nearly_all(n_texts[best], texts->count))
        doubt_stray(in, stray[best], best);
}

/* A few levels such as "10 years" are a factor, but many were a measurement. */
static void look_for_units(inquiry *in)
{
    const lss_dictionary *texts = &in->builder->texts;
    size_t n_numeric = 0, first = SIZE_MAX;
    bool labelled = false;
    for (size_t code = texts->count; code-- > 0;) {
        const char *text = texts->texts[code];
        const bool plain = fitting(text, NUMBERS) != 0;
        const bool adorned = !plain && lss_is_adorned_number(text);
        labelled |= adorned && strlen(text + strcspn(text, " ")) > LONGEST_UNIT;
        n_numeric += plain || adorned;
        first = adorned ? code : first;
    }
    if (first < texts->count && !labelled && is_nearly_all(n_numeric, texts->count))
        doubt(in, first,
              "is a number with a unit or another mark, and so are most others. Write them as "
              "plain numbers, or use factor() if they are categories.");
}

static void look_for_case_twins(inquiry *in, const size_t *counts)
{
    const lss_dictionary *texts = &in->builder->texts;
    lss_dictionary folded = {0};
    lss_buffer *lower = &in->builder->decoded;
    for (size_t code = 0; code < texts->count && !in->meaning->doubt; code++) {
        lower->length = 0;
        lss_buffer_append(lower, texts->texts[code], texts->lengths[code]);
        in->scratch.failed |= lower->failed;
        if (in->scratch.failed)
            return;
        lss_lower_case(lower->data);
        const size_t twin = lss_dictionary_add(&folded, &in->scratch, lower->data, lower->length);
        if (twin >= code)
            continue;
        const bool rarer = counts[code] <= counts[twin];
        doubt(in, rarer ? code : twin,
              lss_arena_format(&in->scratch,
                               "differs from '%.60s' only in letter case. Spell them alike, or "
                               "write factor(%.100s) to keep them apart.",
                               texts->texts[rarer ? twin : code], in->meaning->name));
    }
}

static void settle_text(inquiry *in, unsigned readings_before)
{
    const lss_builder *builder = in->builder;
    size_t *counts = LSS_NEW(&in->scratch, size_t, builder->texts.count);
    if (!counts)
        return;
    for (size_t i = 0; i < builder->count; i++)
        if (builder->codes[i] != LSS_GAP)
            counts[builder->codes[i]]++;
    if (readings_before) {
        look_for_strays(in, readings_before, counts);
        look_for_units(in);
    }
    look_for_case_twins(in, counts);
}

/* What custom says about a text that several readings fit. */
static unsigned customary(const char *text, unsigned readings, char decimal)
{
    if (readings == NUMBERS)
        return decimal ? 1U << (decimal == '.' ? POINT : COMMA) : readings;
    const char mark = text[strspn(text, "0123456789")];
    if (mark == '.' && readings & 1U << DAY_FIRST)
        return 1U << DAY_FIRST;
    if (mark != '-' || strpbrk(text, "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSUVWXY"))
        return readings & ~(1U << YEAR_FIRST);
    return readings;
}

static bool readings_agree(const char *text, unsigned readings)
{
    double first = NAN, value = NAN;
    for (reading way = 0; way < N_READINGS; way++)
        if (readings >> way & 1 && read_as(text, way, &value)) {
            if (!isnan(first) && value != first)
                return false;
            first = value;
        }
    return true;
}

static void look_for_ambiguity(inquiry *in)
{
    lss_meaning *meaning = in->meaning;
    const lss_dictionary *texts = &in->builder->texts;
    for (size_t code = 0; code < texts->count && !meaning->doubt; code++) {
        const char *text = texts->texts[code];
        if (lss_is_long_integer(text, texts->lengths[code]) && !in->builder->settings->decimal)
            doubt(in, code,
                  "has more digits than a number keeps. For an identifier, use factor(); for a "
                  "quantity, pass --decimal to have it rounded.");
        if (__builtin_popcount(meaning->readings) == 1 || readings_agree(text, meaning->readings))
            continue;
        meaning->readings = customary(text, meaning->readings, in->builder->decimal);
        if (!readings_agree(text, meaning->readings))
            doubt(in, code,
                  meaning->readings & NUMBERS
                      ? "could have a decimal mark or a thousands separator. Name the decimal "
                        "mark with --decimal . or --decimal ,"
                      : "could be more than one date. Name the order of day, month and year with "
                        "--date-format dmy, mdy or ymd.");
    }
}

static void convert(inquiry *in)
{
    const reading way = (reading)__builtin_ctz(in->meaning->readings);
    const lss_dictionary *texts = &in->builder->texts;
    double *values = LSS_NEW(&in->scratch, double, texts->count);
    if (!values)
        return;
    for (size_t code = 0; code < texts->count; code++)
        if (!read_as(texts->texts[code], way, &values[code]) ||
            (way <= COMMA && lss_settings_is_gap_number(in->builder->settings, values[code])))
            values[code] = NAN;
    in->meaning->type = way >= DAY_FIRST ? LSS_COLUMN_DATES : LSS_COLUMN_NUMBERS;
    lss_builder_make_numbers(in->builder, values);
}

static void settle_texts(inquiry *in)
{
    lss_meaning *meaning = in->meaning;
    const lss_dictionary *texts = &in->builder->texts;
    const unsigned before = meaning->readings;
    for (size_t code = 0; code < texts->count && meaning->readings; code++)
        meaning->readings = fitting(texts->texts[code], meaning->readings);
    if (meaning->readings)
        look_for_ambiguity(in);
    else
        settle_text(in, before);
    if (meaning->readings && !meaning->doubt)
        convert(in);
    else
        meaning->type = LSS_COLUMN_TEXT;
    meaning->had_values = true;
}

static bool read_compact_date(double number, double *days)
{
    char text[LSS_NUMBER_SIZE];
    if (lss_number_format(number, text) != 8)
        return false;
    const char spaced[] = {text[0], text[1], text[2], text[3], '-', text[4],
                           text[5], '-',     text[6], text[7], '\0'};
    return lss_date_parse(spaced, LSS_YEAR_FIRST, days);
}

static bool holds_compact_dates(const lss_builder *builder)
{
    double days;
    for (size_t i = 0; i < builder->count; i++)
        if (!isnan(builder->numbers[i]) && !read_compact_date(builder->numbers[i], &days))
            return false;
    return true;
}

/* Returns false if the numbers cannot continue what earlier pieces held. */
static bool settle_numbers(lss_meaning *meaning, lss_builder *builder)
{
    size_t first = 0;
    while (first < builder->count && isnan(builder->numbers[first]))
        first++;
    if (first == builder->count)
        return meaning->type != LSS_COLUMN_TEXT;
    if (builder->settings->compact_dates && meaning->readings & DATES &&
        holds_compact_dates(builder)) {
        for (size_t i = first; i < builder->count; i++)
            read_compact_date(builder->numbers[i], &builder->numbers[i]);
        meaning->type = LSS_COLUMN_DATES;
    } else if (meaning->type != LSS_COLUMN_NUMBERS || !(meaning->readings & NUMBERS)) {
        return false;
    }
    meaning->readings &= meaning->type == LSS_COLUMN_DATES ? DATES : NUMBERS;
    meaning->had_values = true;
    return true;
}

void lss_meaning_settle(lss_meaning *meaning, lss_builder *builder, const lss_table *table,
                        lss_arena *arena)
{
    if (!lss_builder_reserve(builder, builder->count))
        return;
    if (!builder->codes && !settle_numbers(meaning, builder))
        lss_builder_make_text(builder);
    if (!builder->codes || builder->arena.failed)
        return;
    inquiry in = {meaning, builder, table, arena, {0}};
    settle_texts(&in);
    arena->failed |= in.scratch.failed;
    lss_arena_free(&in.scratch);
}
