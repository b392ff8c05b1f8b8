#include "core/base/options.h"

#include "core/base/text.h"

#include <math.h>
#include <string.h>

static lss_option *find(const lss_options *options, const char *name)
{
    for (size_t i = 0; i < options->count; i++)
        if (strcmp(options->items[i].name, name) == 0)
            return &options->items[i];
    return NULL;
}

lss_status lss_options_set(lss_options *options, lss_arena *arena, const char *name,
                           const char *value, lss_error *err)
{
    const lss_option option = {lss_arena_text(arena, name), lss_arena_text(arena, value)};
    lss_option *items = lss_arena_extend(arena, options->items, options->count, sizeof *items);
    if (items)
        options->items = items;
    if (!items || !option.name || !option.value)
        return LSS_OUT_OF_MEMORY(err);
    lss_option *earlier = find(options, name);
    *(earlier ? earlier : &items[options->count++]) = option;
    return LSS_OK;
}

const char *lss_options_get(const lss_options *options, const char *name)
{
    const lss_option *option = find(options, name);
    return option ? option->value : NULL;
}

bool lss_names_contain(const char *const *names, const char *name)
{
    for (; names && *names; names++)
        if (strcmp(*names, name) == 0)
            return true;
    return false;
}

typedef struct {
    char text[400];
} phrase;

static phrase list_names(const char *const *names)
{
    phrase list = {""};
    size_t used = 0;
    for (size_t i = 0; names[i] && used < sizeof list.text; i++) {
        const char *joint = i == 0 ? "" : names[i + 1] ? ", " : " or ";
        used += lss_format(list.text + used, sizeof list.text - used, "%s%s", joint, names[i]);
    }
    return list;
}

static void refuse(lss_option_reader *reader, const char *name, const char *expected)
{
    if (reader->status == LSS_OK)
        reader->status = LSS_FAIL(reader->err, LSS_ERROR_USAGE, "%s is '%s', but it must be %s",
                                  name, lss_options_get(reader->options, name), expected);
}

static void refuse_range(lss_option_reader *reader, const char *name, const char *noun, double min,
                         double max)
{
    phrase expected;
    if (isfinite(max))
        lss_format(expected.text, sizeof expected, "%s from %.15g to %.15g", noun, min, max);
    else if (isfinite(min))
        lss_format(expected.text, sizeof expected, "%s of at least %.15g", noun, min);
    else
        lss_format(expected.text, sizeof expected, "%s", noun);
    refuse(reader, name, expected.text);
}

void lss_read_only(lss_option_reader *reader, const char *const *known)
{
    for (size_t i = 0; i < reader->options->count && reader->status == LSS_OK; i++) {
        lss_suggestion meant = {.word = reader->options->items[i].name};
        if (lss_names_contain(known, meant.word))
            continue;
        for (size_t j = 0; known[j]; j++)
            lss_suggestion_offer(&meant, known[j]);
        reader->status =
            LSS_FAIL(reader->err, LSS_ERROR_USAGE, "there is no option '%s'; %s %s%s", meant.word,
                     meant.best ? "did you mean" : "use",
                     meant.best ? meant.best : list_names(known).text, meant.best ? "?" : "");
    }
}

static int position(const char *const *choices, const char *value)
{
    for (int i = 0; choices[i]; i++)
        if (lss_text_equal_fold(choices[i], value))
            return i;
    return -1;
}

bool lss_read_flag(lss_option_reader *reader, const char *name, bool fallback)
{
    static const char *const words[] = {"false", "true", "f", "t", "no", "yes", "0", "1", NULL};
    const char *value = lss_options_get(reader->options, name);
    const int word = value ? position(words, value) : fallback;
    if (word < 0)
        refuse(reader, name, "true or false");
    return word < 0 ? fallback : word % 2 == 1;
}

int lss_read_choice(lss_option_reader *reader, const char *name, int fallback,
                    const char *const *choices)
{
    const char *value = lss_options_get(reader->options, name);
    const int choice = value ? position(choices, value) : fallback;
    if (value && choice < 0)
        refuse(reader, name, list_names(choices).text);
    return choice < 0 ? fallback : choice;
}

/* Returns how many numbers there are, or 0 if the text is not such a list. */
static size_t parse_numbers(const char *text, double min, double max, size_t capacity,
                            double *values)
{
    for (size_t count = 0; count < capacity; count++) {
        char *end = NULL;
        const double value = lss_text_to_double(text, &end);
        if (end == text || !isfinite(value) || value < min || value > max)
            return 0;
        values[count] = value;
        end += strspn(end, " ");
        if (*end != ',')
            return *end ? 0 : count + 1;
        text = end + 1;
    }
    return 0;
}

size_t lss_read_numbers(lss_option_reader *reader, const char *name, double min, double max,
                        size_t capacity, double *values)
{
    const char *text = lss_options_get(reader->options, name);
    const size_t count = text ? parse_numbers(text, min, max, capacity, values) : 0;
    if (text && count == 0) {
        phrase noun = {"a number"};
        if (capacity > 1)
            lss_format(noun.text, sizeof noun, "a list of up to %zu numbers", capacity);
        refuse_range(reader, name, noun.text, min, max);
    }
    return count;
}

double lss_read_number(lss_option_reader *reader, const char *name, double fallback, double min,
                       double max)
{
    double value = 0;
    return lss_read_numbers(reader, name, min, max, 1, &value) ? value : fallback;
}

size_t lss_read_count(lss_option_reader *reader, const char *name, size_t fallback, size_t min,
                      size_t max)
{
    const char *text = lss_options_get(reader->options, name);
    const double largest = fmin((double)max, 0x1p53);
    double value = 0;
    if (text && parse_numbers(text, (double)min, largest, 1, &value) && value == floor(value))
        return (size_t)value;
    if (text)
        refuse_range(reader, name, "a whole number", (double)min, largest);
    return fallback;
}
