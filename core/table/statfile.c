#include "core/table/statfile.h"

#include "core/base/limits.h"
#include "core/table/labels.h"
#include "core/table/lookup.h"

#include <math.h>
#include <readstat.h>
#include <string.h>
#include <unistd.h>

typedef readstat_error_t parse_function(readstat_parser_t *parser, const char *path, void *user);

static const struct {
    const char *maker;
    parse_function *parse;
} formats[] = {[LSS_FORMAT_STATA] = {"Stata", readstat_parse_dta},
               [LSS_FORMAT_SPSS] = {"SPSS", readstat_parse_sav},
               [LSS_FORMAT_SPSS_PORTABLE] = {"SPSS", readstat_parse_por},
               [LSS_FORMAT_SAS] = {"SAS", readstat_parse_sas7bdat},
               [LSS_FORMAT_SAS_TRANSPORT] = {"SAS", readstat_parse_xport}};

/* A date is stored as `per_day` times the days since `epoch`. */
typedef struct calendar {
    double per_day, epoch;
} calendar;

typedef struct variable {
    const char *name, *label_set;
    calendar dates; /**< Zero for other numbers. */
    lss_builder builder;
} variable;

typedef struct import {
    lss_file_format format;
    const lss_read_settings *settings;
    lss_table *table;
    lss_arena arena;
    lss_labels labels;
    size_t n_variables;
    variable *variables;
} import;

static bool starts_with_any(const char *text, const char *const *starts)
{
    for (; *starts; starts++)
        if (strncmp(text, *starts, strlen(*starts)) == 0)
            return true;
    return false;
}

/* Only a variable's display format tells that it holds dates. */
static calendar calendar_of(lss_file_format format, const char *display)
{
    enum { FROM_1960 = -3653, FROM_1582 = -141428, SECONDS = 86400 };
    static const char *const stata_days[] = {"%td", "%-td", "%d", "%-d", NULL};
    static const char *const stata_times[] = {"%tc", "%tC", "%-tc", NULL};
    static const char *const spss_times[] = {"DATE",  "ADATE",  "EDATE", "JDATE",
                                             "SDATE", "YMDHMS", NULL};
    static const char *const sas_times[] = {"DATETIME", "DATEAMPM", "E8601DT", "IS8601DT", NULL};
    static const char *const sas_days[] = {"DATE",     "DDMMYY",   "MMDDYY",   "YYMMDD", "E8601DA",
                                           "IS8601DA", "WEEKDATE", "WORDDATE", NULL};
    const bool stata = format == LSS_FORMAT_STATA;
    if (format == LSS_FORMAT_SPSS || format == LSS_FORMAT_SPSS_PORTABLE)
        return (calendar){starts_with_any(display, spss_times) ? SECONDS : 0, FROM_1582};
    if (starts_with_any(display, stata ? stata_times : sas_times))
        return (calendar){stata ? 1000. * SECONDS : SECONDS, FROM_1960};
    return (calendar){starts_with_any(display, stata ? stata_days : sas_days), FROM_1960};
}

static int verdict(const lss_arena *arena)
{
    return arena->failed ? READSTAT_HANDLER_ABORT : READSTAT_HANDLER_OK;
}

static int on_variable(int index, readstat_variable_t *found, const char *label_set, void *user)
{
    import *in = user;
    const char *name = readstat_variable_get_name(found);
    const char *display = readstat_variable_get_format(found);
    if (!name || index >= LSS_MAX_COLUMNS)
        return READSTAT_HANDLER_ABORT;
    if (!lss_settings_wants(in->settings, &in->arena, name)) {
        lss_table_note_unread(in->table, name);
        return READSTAT_HANDLER_SKIP_VARIABLE;
    }
    variable *variables =
        lss_arena_extend(&in->arena, in->variables, in->n_variables, sizeof *variables);
    if (!variables)
        return READSTAT_HANDLER_ABORT;
    in->variables = variables;
    variables[in->n_variables++] =
        (variable){.name = lss_arena_text(&in->arena, name),
                   .label_set = label_set ? lss_arena_text(&in->arena, label_set) : NULL,
                   .dates = calendar_of(in->format, display ? display : ""),
                   .builder = {.settings = in->settings}};
    return verdict(&in->arena);
}

static int on_value(int row, readstat_variable_t *of, readstat_value_t value, void *user)
{
    import *in = user;
    const size_t j = (size_t)readstat_variable_get_index_after_skipping(of);
    if (j >= in->n_variables || (size_t)row != in->variables[j].builder.count)
        return READSTAT_HANDLER_ABORT;
    lss_builder *builder = &in->variables[j].builder;
    const calendar *dates = &in->variables[j].dates;
    if (builder->count == builder->capacity &&
        !lss_builder_reserve(builder, 2 * builder->count + 64))
        return READSTAT_HANDLER_ABORT;
    if (readstat_value_is_missing(value, of)) {
        lss_builder_add_number(builder, NAN);
    } else if (readstat_value_type_class(value) == READSTAT_TYPE_CLASS_STRING) {
        const char *text = readstat_string_value(value);
        const lss_field field = {.text = text ? text : "", .length = text ? strlen(text) : 0};
        lss_builder_add_field(builder, &field);
    } else {
        const double number = readstat_double_value(value);
        lss_builder_add_number(builder, dates->per_day > 0 ? dates->epoch + number / dates->per_day
                                                           : number);
    }
    in->table->n_rows = builder->count;
    return verdict(&builder->arena);
}

static int on_label(const char *set, readstat_value_t value, const char *label, void *user)
{
    import *in = user;
    if (set && label && readstat_value_type_class(value) == READSTAT_TYPE_CLASS_NUMERIC)
        lss_labels_add(&in->labels, set, readstat_double_value(value), label);
    return verdict(&in->labels.arena);
}

/* ReadStat's input, on a stream that the source opens and closes. */

static int open_stream(const char *path, void *stream)
{
    (void)path;
    return fseeko(stream, 0, SEEK_SET);
}

static int close_stream(void *stream)
{
    (void)stream;
    return 0;
}

static readstat_off_t seek_stream(readstat_off_t offset, readstat_io_flags_t whence, void *stream)
{
    const int from = whence == READSTAT_SEEK_SET   ? SEEK_SET
                     : whence == READSTAT_SEEK_CUR ? SEEK_CUR
                                                   : SEEK_END;
    return fseeko(stream, offset, from) == 0 ? ftello(stream) : -1;
}

static ssize_t read_stream(void *bytes, size_t size, void *stream)
{
    const size_t count = fread(bytes, 1, size, stream);
    return ferror(stream) ? -1 : (ssize_t)count;
}

/* Without a stream, ReadStat opens the path itself. */
static readstat_error_t run(parse_function *parse, const char *path, FILE *stream, import *in)
{
    readstat_parser_t *parser = readstat_parser_init();
    if (!parser)
        return READSTAT_ERROR_MALLOC;
    if (stream) {
        readstat_set_open_handler(parser, open_stream);
        readstat_set_close_handler(parser, close_stream);
        readstat_set_seek_handler(parser, seek_stream);
        readstat_set_read_handler(parser, read_stream);
        readstat_set_io_ctx(parser, stream);
    }
    readstat_set_variable_handler(parser, on_variable);
    readstat_set_value_handler(parser, on_value);
    readstat_set_value_label_handler(parser, on_label);
    if (in->settings->encoding)
        readstat_set_file_character_encoding(parser, in->settings->encoding);
    const readstat_error_t code = parse(parser, path, in);
    readstat_parser_free(parser);
    return code;
}

/* SAS keeps labels in a catalogue beside the data: NAME.sas7bcat or formats.sas7bcat. */
static const char *find_catalogue(const char *path, lss_arena *arena)
{
    const char *slash = strrchr(path, '/'), *file = slash ? slash + 1 : path;
    const char *ending = strstr(file, ".sas7bdat");
    if (!ending)
        return NULL;
    const char *candidates[] = {
        lss_arena_format(arena, "%.*s.sas7bcat", (int)(ending - path), path),
        lss_arena_format(arena, "%.*sformats.sas7bcat", (int)(file - path), path)};
    for (size_t k = 0; k < 2; k++)
        if (candidates[k] && access(candidates[k], R_OK) == 0)
            return candidates[k];
    return NULL;
}

static lss_status check(readstat_error_t code, const char *path, const import *in, lss_error *err)
{
    bool failed = in->arena.failed || in->labels.arena.failed, uneven = false;
    for (size_t j = 0; j < in->n_variables; j++) {
        failed |= in->variables[j].builder.arena.failed;
        uneven |= in->variables[j].builder.count != in->table->n_rows;
    }
    if (failed)
        return LSS_OUT_OF_MEMORY(err);
    if (code == READSTAT_OK && !uneven)
        return LSS_OK;
    const bool ours = code == READSTAT_OK || code == READSTAT_ERROR_USER_ABORT;
    return LSS_FAIL(err, LSS_ERROR_DATA,
                    "%s is a %s file that cannot be read (%s). Save it again, or export it as CSV.",
                    path, formats[in->format].maker,
                    ours ? "its variables and rows do not match" : readstat_error_message(code));
}

static lss_status add_columns(import *in, lss_error *err)
{
    lss_status status = LSS_OK;
    for (size_t j = 0; j < in->n_variables && status == LSS_OK; j++) {
        variable *v = &in->variables[j];
        const lss_column column = {
            .name = v->name,
            .type = v->dates.per_day > 0 ? LSS_COLUMN_DATES : LSS_COLUMN_NUMBERS,
            .ordered = v->label_set && lss_labels_apply(&in->labels, v->label_set, &v->builder)};
        status = lss_builder_finish(&v->builder, column, in->table, err);
    }
    return status;
}

lss_status lss_statfile_read(lss_source *source, const lss_read_settings *settings,
                             lss_table *table, lss_error *err)
{
import in = {.format = lss_source_format(source), .settings = settings, .table = table };
    const char *path = lss_source_name(source);
    const char *catalogue = in.format == LSS_FORMAT_SAS ? find_catalogue(path, &in.arena) : NULL;
    FILE *stream = NULL;
    lss_status status = lss_source_seekable(source, &stream, err);
    if (status == LSS_OK)
        status = check(run(formats[in.format].parse, path, stream, &in), path, &in, err);
    if (status == LSS_OK && catalogue)
        status = check(run(readstat_parse_sas7bcat, catalogue, NULL, &in), catalogue, &in, err);
    if (status == LSS_OK)
        status = add_columns(&in, err);
    for (size_t j = 0; j < in.n_variables; j++)
        lss_builder_clear(&in.variables[j].builder);
    lss_arena_free(&in.labels.arena);
    lss_arena_free(&in.arena);
    return status;
}
