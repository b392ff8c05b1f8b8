/* Writing a table as CSV. */
#include "core/base/number.h"
#include "core/base/text.h"
#include "core/table/date.h"
#include "core/table/spelling.h"
#include "core/table/table.h"

#include <errno.h>
#include <math.h>
#include <string.h>

typedef struct output {
    FILE *stream;
    int error; /**< errno of the first write that failed. */
    size_t length;
    char bytes[1 << 14];
} output;

static void flush(output *out)
{
    if (out->error == 0 && fwrite(out->bytes, 1, out->length, out->stream) != out->length)
        out->error = errno != 0 ? errno : EIO;
    out->length = 0;
}

static char *room_for(output *out, size_t length)
{
    if (out->length + length > sizeof out->bytes)
        flush(out);
    return out->bytes + out->length;
}

static void put(output *out, char c)
{
    *room_for(out, 1) = c;
    out->length++;
}

static bool spreadsheet_would_run(const char *text, size_t length)
{
    double number;
    if (length < 2 || !strchr("=+-@\t\r", text[0]))
        return false;
    return !lss_number_parse(text, length, &number) &&
           !lss_spelt_number(text, length, ',', &number);
}

static void put_text(output *out, const char *text)
{
    const size_t length = strlen(text);
    const bool quoted =
        length == 0 || strpbrk(text, ",;\t\"\r\n") || text[0] == ' ' || text[length - 1] == ' ';
    if (quoted)
        put(out, '"');
    if (spreadsheet_would_run(text, length))
        put(out, '\'');
    for (size_t i = 0; i < length; i++) {
        if (text[i] == '"')
            put(out, '"');
        put(out, text[i]);
    }
    if (quoted)
        put(out, '"');
}

/* Returns false for a gap, which takes no bytes. */
static bool put_field(output *out, const lss_column *column, size_t row)
{
    if (column->type == LSS_COLUMN_TEXT) {
        if (column->codes[row] == LSS_GAP)
            return false;
        put_text(out, column->texts[column->codes[row]]);
        return true;
    }
    const double value = column->numbers[row];
    if (isnan(value))
        return false;
    char *text = room_for(out, LSS_NUMBER_SIZE);
    out->length += column->type == LSS_COLUMN_DATES ? lss_date_format(value, text)
                                                    : lss_number_format(value, text);
    return true;
}

lss_status lss_table_write(const lss_table *table, FILE *stream, bool header, lss_error *err)
{
    if (!table || !stream)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "lss_table_write needs a table and a stream");
    output out = {.stream = stream};
    const size_t n_columns = table->n_columns;
    for (size_t j = 0; header && j < n_columns; j++) {
        put_text(&out, table->columns[j].name);
        put(&out, j + 1 < n_columns ? ',' : '\n');
    }
    for (size_t i = 0; i < table->n_rows && out.error == 0; i++) {
        for (size_t j = 0; j < n_columns; j++) {
            /* Readers skip a blank line, so a gap that stands alone is quoted. */
            if (!put_field(&out, &table->columns[j], i) && n_columns == 1)
                put_text(&out, "");
            put(&out, j + 1 < n_columns ? ',' : '\n');
        }
    }
    flush(&out);
    if (out.error == 0)
        return LSS_OK;
    char reason[128];
    return LSS_FAIL(err, LSS_ERROR_FILE, "cannot write the table: %s",
                    strerror_r(out.error, reason, sizeof reason));
}
