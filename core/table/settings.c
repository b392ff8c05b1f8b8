#include "core/table/settings.h"

#include "core/base/options.h"
#include "core/base/text.h"
#include "core/table/spelling.h"

#include <string.h>

static lss_status set_separator(lss_read_settings *settings, const char *value, lss_error *err)
{
    static const char *const names[] = {"comma", "semicolon", "tab", "\\t", "pipe", "space"};
    static const char characters[] = ",;\t\t| ";
    for (size_t k = 0; k < sizeof names / sizeof *names; k++)
        if (lss_text_equal_fold(value, names[k])) {
            settings->separator = characters[k];
            return LSS_OK;
        }
    if (strlen(value) != 1 || (unsigned char)*value > 127 ||
        strchr("0123456789.+-eE\"\r\n", *value))
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "sep is '%s', but must be comma, semicolon, tab, pipe, space or one "
                        "character that is no part of a number",
                        value);
    settings->separator = *value;
    return LSS_OK;
}

static lss_status set_decimal(lss_read_settings *settings, const char *value, lss_error *err)
{
    static const char *const marks[] = {".", "point", "dot", ",", "comma", NULL};
    lss_option option = {"decimal", value};
    const lss_options options = {1, &option};
    lss_option_reader reader = {&options, err, LSS_OK};
    const int choice = lss_read_choice(&reader, "decimal", 0, marks);
    if (reader.status == LSS_OK)
        settings->decimal = choice < 3 ? '.' : ',';
    return reader.status;
}

static lss_status set_skip(lss_read_settings *settings, const char *value, lss_error *err)
{
    lss_option option = {"skip", value};
    const lss_options options = {1, &option};
    lss_option_reader reader = {&options, err, LSS_OK};
    settings->skip = lss_read_count(&reader, "skip", 0, 0, UINT32_MAX);
    settings->has_skip = settings->any_header = reader.status == LSS_OK;
    return reader.status;
}

static lss_status set_empty_rows(lss_read_settings *settings, const char *value, lss_error *err)
{
    static const char *const ways[] = {"skip", "keep", NULL};
    lss_option option = {"empty-rows", value};
    const lss_options options = {1, &option};
    lss_option_reader reader = {&options, err, LSS_OK};
    settings->keeps_empty_rows = lss_read_choice(&reader, "empty-rows", 0, ways) == 1;
    return reader.status;
}

/* Only the order of the parts matters, so dmy, DD.MM.YYYY and %d/%m/%Y say the same. */
static lss_status set_date_format(lss_read_settings *settings, const char *value, lss_error *err)
{
    const char *day = strpbrk(value, "dDe"), *month = strpbrk(value, "mMbB");
    const char *year = strpbrk(value, "yY");
    if (!day || !month || !year || (year < month && day < year) || (year < day && day < month) ||
        (month < year && year < day))
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "date-format is '%s', but must be dmy, mdy, ymd or a pattern such as "
                        "%%d/%%m/%%Y",
                        value);
    settings->has_date_order = true;
    settings->date_order = year < month  ? LSS_YEAR_FIRST
                           : day < month ? LSS_DAY_FIRST
                                         : LSS_MONTH_FIRST;
    settings->compact_dates =
        strcmp(value, "%Y%m%d") == 0 || lss_text_equal_fold(value, "yyyymmdd");
    return LSS_OK;
}

static void add_gap(lss_read_settings *settings, lss_arena *arena, const char *text, size_t length)
{
    double value;
    if (lss_dictionary_add(&settings->gaps, arena, text, length) == LSS_NO_CODE ||
        !lss_number_parse(text, length, &value))
        return;
    double *numbers =
        lss_arena_extend(arena, settings->gap_numbers, settings->n_gap_numbers, sizeof *numbers);
    if (numbers) {
        settings->gap_numbers = numbers;
        numbers[settings->n_gap_numbers++] = value;
    }
}

static void add_gaps(lss_read_settings *settings, lss_arena *arena, const char *list)
{
    settings->no_usual_gaps |= !*list;
    while (*(list += strspn(list, ", "))) {
        const size_t length = strcspn(list, ",");
        add_gap(settings, arena, list, length);
        list += length;
    }
}

lss_status lss_settings_set(lss_read_settings *settings, lss_arena *arena, const char *option,
                            const char *value, lss_error *err)
{
    if (strcmp(option, "sep") == 0)
        return set_separator(settings, value, err);
    if (strcmp(option, "decimal") == 0)
        return set_decimal(settings, value, err);
    if (strcmp(option, "skip") == 0)
        return set_skip(settings, value, err);
    if (strcmp(option, "date-format") == 0)
        return set_date_format(settings, value, err);
    if (strcmp(option, "empty-rows") == 0)
        return set_empty_rows(settings, value, err);
    if (strcmp(option, "encoding") == 0)
        settings->encoding = lss_arena_text(arena, value);
    else if (strcmp(option, "na") == 0)
        add_gaps(settings, arena, value);
    else
        return LSS_FAIL(err, LSS_ERROR_USAGE,
                        "a reader has no option '%s', only sep, decimal, encoding, skip, na, "
                        "date-format and empty-rows",
                        option);
    return lss_arena_status(arena, err);
}

static const char *lower_case(lss_arena *arena, const char *name)
{
    char *lower = lss_arena_text(arena, name);
    if (lower)
        lss_lower_case(lower);
    return lower ? lower : "";
}

void lss_add_folded(lss_dictionary *names, lss_arena *arena, const char *name)
{
    const char *lower = lower_case(arena, name);
    lss_dictionary_add(names, arena, lower, strlen(lower));
}

bool lss_has_folded(const lss_dictionary *names, lss_arena *arena, const char *name)
{
    if (names->count == 0)
        return false;
    const char *lower = lower_case(arena, name);
    return lss_dictionary_find(names, lower, strlen(lower)) != LSS_NO_CODE;
}

bool lss_settings_wants(const lss_read_settings *settings, lss_arena *arena, const char *name)
{
    return settings->selected.count == 0 || lss_has_folded(&settings->selected, arena, name);
}

bool lss_settings_is_gap(const lss_read_settings *settings, const char *text, size_t length)
{
    static const char usual[][5] = {"NA",  "N/A",  "n/a",  "NULL", "null", "NaN",
                                    "nan", "#N/A", "<NA>", "\\N",  ".",    "?"};
    if (length == 0)
        return true;
    if (length < sizeof *usual && !settings->no_usual_gaps) {
        char padded[sizeof *usual] = "";
        memcpy(padded, text, length);
        for (size_t k = 0; k < sizeof usual / sizeof *usual; k++)
            if (memcmp(padded, usual[k], sizeof padded) == 0)
                return true;
    }
    return lss_dictionary_find(&settings->gaps, text, length) != LSS_NO_CODE;
}

bool lss_settings_is_gap_number(const lss_read_settings *settings, double value)
{
    for (size_t k = 0; k < settings->n_gap_numbers; k++)
        if (settings->gap_numbers[k] == value)
            return true;
    return false;
}
