#include "table.h"

#include "plot/svg/words.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED = 40, DIGITS = 4, MOST_DECIMALS = 5 };

cli_rows cli_rows_for(const cJSON *array, cli_pool *pool)
{
    return (cli_rows){0, CLI_NEW(pool, const cJSON *, (size_t)cJSON_GetArraySize(array))};
}

static const char *number_phrase(const cJSON *number, cli_pool *pool)
{
    const double value = number->valuedouble;
    if (number->string && strcmp(number->string, "p_value") == 0)
        return value < 1e-4 ? "<0.0001" : cli_fixed(pool, value, 4);
    return cli_rounded(pool, value, DIGITS);
}

const char *cli_phrase(const cJSON *value, cli_pool *pool)
{
    if (cJSON_IsString(value))
        return value->valuestring;
    if (cJSON_IsNumber(value))
        return number_phrase(value, pool);
    if (cJSON_IsBool(value))
        return cJSON_IsTrue(value) ? "yes" : "no";
    cli_text list = cli_text_start(pool);
    const cJSON *entry = value ? value->child : NULL;
    for (int i = 0; entry && i < MOST_LISTED; entry = entry->next, i++)
        cli_append(&list, "%s%s", i > 0 ? ", " : "", cli_phrase(entry, pool));
    if (entry)
        cli_append(&list, " and %d more", cJSON_GetArraySize(value) - MOST_LISTED);
    return list.data;
}

typedef struct column {
    const char *attributes; /* Of its cells; NULL if they are all empty. */
    int decimals;           /* That line up its numbers; -1 if their sizes differ too much. */
} column;

static column plan_column(const char *key, cli_rows rows, cli_pool *pool)
{
    column c = {NULL, -1};
    double largest = 0, smallest = INFINITY;
    bool whole = true;
    for (size_t i = 0; i < rows.count; i++) {
        const cJSON *value = cli_member(rows.items[i], key);
        const double size = fabs(cJSON_GetNumberValue(value));
        if (cJSON_IsNumber(value))
            c.attributes = " class=\"number\"";
        else if (!c.attributes && *cli_phrase(value, pool))
            c.attributes = "";
        if (size > 0) {
            largest = fmax(largest, size);
            smallest = fmin(smallest, size);
            whole = whole && size == floor(size);
        }
    }
    /* Four digits of the largest, and at least two of the smallest. */
    const double decimals =
        whole ? 0 : fmax(DIGITS - 1 - floor(log10(largest)), 1 - floor(log10(smallest)));
    if (decimals <= MOST_DECIMALS && largest < 1e6 && strcmp(key, "p_value") != 0)
        c.decimals = (int)fmax(decimals, 0);
    return c;
}

static void append_cell(cli_text *page, column c, const cJSON *value)
{
    const char *text = cJSON_IsNumber(value) && c.decimals >= 0
                           ? cli_fixed(page->pool, value->valuedouble, c.decimals)
                           : cli_phrase(value, page->pool);
    if (c.attributes)
        cli_append(page, "<td%s>%s</td>", c.attributes, cli_escape(page->pool, text));
}

void cli_append_table(cli_text *page, const char *caption, const cli_heading *headings,
                      cli_rows rows)
{
    cli_pool *pool = page->pool;
    const size_t total = rows.count;
    if (total == 0)
        return;
    rows.count = total < CLI_MOST_TABLE_ROWS ? total : CLI_MOST_TABLE_ROWS;
    size_t n_columns = 0;
    while (headings[n_columns].key)
        n_columns++;
    column *columns = CLI_NEW(pool, column, n_columns);
    cli_append(page, "<div class=\"table\"><table>\n<caption>%s</caption>\n<thead><tr>",
               cli_escape(pool, caption));
    for (size_t j = 0; j < n_columns; j++) {
        columns[j] = plan_column(headings[j].key, rows, pool);
        if (columns[j].attributes)
            cli_append(page, "<th%s>%s</th>", columns[j].attributes,
                       cli_escape(pool, headings[j].title));
    }
    cli_append(page, "</tr></thead>\n");
    for (size_t i = 0; i < rows.count; i++) {
        cli_append(page, "<tr>");
        for (size_t j = 0; j < n_columns; j++)
            append_cell(page, columns[j], cli_member(rows.items[i], headings[j].key));
        cli_append(page, "</tr>\n");
    }
    cli_append(page, "</table></div>\n");
    if (rows.count < total)
        cli_append(
            page,
            "<p class=\"note\">The first %zu of %s. <code>lss summary --json</code> has all.</p>\n",
            rows.count, cli_counted(pool, total, "row"));
}

void cli_append_fact(cli_text *page, const char *name, const char *value)
{
    if (*value)
        cli_append(page, "<div><dt>%s</dt><dd>%s</dd></div>\n", cli_escape(page->pool, name),
                   cli_escape(page->pool, value));
}
