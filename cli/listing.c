#include "listing.h"

#include "output.h"
#include "terminal.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { NUMBER_SIZE = 32, COLUMN_GAP = 2 };

static void write_json_text(FILE *stream, const char *text)
{
    fputc('"', stream);
    while (*text) {
        const size_t plain = strcspn(text, "\"\\\n\t");
        cli_write_safely(stream, text, plain);
        text += plain;
        if (*text) {
            fprintf(stream, "\\%c", *text == '\n' ? 'n' : *text == '\t' ? 't' : *text);
            text++;
        }
    }
    fputc('"', stream);
}

static void write_json_number(FILE *stream, double value)
{
    char text[NUMBER_SIZE];
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtod(text, NULL) == value)
            break;
    }
    fputs(text, stream);
}

static void write_json_row(FILE *stream, const lss_table *table, size_t row)
{
    fputc('{', stream);
    for (size_t column = 0; column < lss_table_columns(table); column++) {
        const double *numbers = lss_table_numbers(table, column);
        const char *text = lss_table_text(table, column, row);
        fputs(column > 0 ? ", " : "", stream);
        write_json_text(stream, lss_table_name(table, column));
        fputs(": ", stream);
        if (text)
            write_json_text(stream, text);
        else if (numbers && isfinite(numbers[row]))
            write_json_number(stream, numbers[row]);
        else
            fputs("null", stream);
    }
    fputc('}', stream);
}

static void write_json(FILE *stream, const lss_table *table, bool as_array)
{
    fputs(as_array ? "[" : "", stream);
    for (size_t row = 0; row < lss_table_rows(table); row++) {
        fputs(row > 0 ? ",\n " : "", stream);
        write_json_row(stream, table, row);
    }
    fputs(as_array ? "]\n" : "\n", stream);
}

/* Line 0 is the header. A number is written into `buffer`. */
static const char *cell(const lss_table *table, size_t column, size_t line, char *buffer)
{
    if (line == 0)
        return lss_table_name(table, column);
    const double *numbers = lss_table_numbers(table, column);
    if (numbers && !isnan(numbers[line - 1])) {
        snprintf(buffer, NUMBER_SIZE, "%.7g", numbers[line - 1]);
        return buffer;
    }
    const char *text = lss_table_text(table, column, line - 1);
    return text ? text : "";
}

static int count_characters(const char *text)
{
    int count = 0;
    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static int column_width(const lss_table *table, size_t column)
{
    char buffer[NUMBER_SIZE];
    int widest = 0;
    for (size_t line = 0; line <= lss_table_rows(table); line++) {
        const int width = count_characters(cell(table, column, line, buffer));
        widest = width > widest ? width : widest;
    }
    return widest;
}

static void write_aligned(FILE *stream, const lss_table *table)
{
    char buffer[NUMBER_SIZE];
    for (size_t line = 0; line <= lss_table_rows(table); line++) {
        int blanks = 0;
        for (size_t column = 0; column < lss_table_columns(table); column++) {
            const char *text = cell(table, column, line, buffer);
            const int slack = column_width(table, column) - count_characters(text);
            const bool flush_right = lss_table_numbers(table, column) != NULL;
            blanks += flush_right ? slack : 0;
            if (*text) {
                fprintf(stream, "%*s", blanks, "");
                cli_write_safely(stream, text, strlen(text));
                blanks = 0;
            }
            blanks += COLUMN_GAP + (flush_right ? 0 : slack);
        }
        fputc('\n', stream);
    }
}

static lss_status write_listing(cli_job *job, const lss_table *table, const char *path,
                                bool as_array)
{
    cli_output output;
    lss_status status = cli_output_open(job, path, &output);
    if (status == LSS_OK) {
        if (cli_flag(job, "json"))
            write_json(output.stream, table, as_array);
        else if (output.terminal)
            write_aligned(output.stream, table);
        else
            status = cli_output_table(&output, table, true);
    }
    return cli_output_close(&output, status);
}

lss_status cli_write_listing(cli_job *job, const lss_table *table, const char *path)
{
    return write_listing(job, table, path, true);
}

lss_status cli_write_record(cli_job *job, const lss_table *table, const char *path)
{
    return write_listing(job, table, path, false);
}
