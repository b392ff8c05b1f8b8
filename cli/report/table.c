#include "table.h"

#include "plot/svg/words.h"

#include <math.h>
#include <string.h>

enum { MOST_LISTED = 40, DIGITS = 4 };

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

/* The attributes of a column's cells, or NULL if it is empty. */
static const char *column_attributes(const char *key, cli_rows rows, cli_pool *pool)
{
    const char *attributes = NULL;
    for (size_t i = 0; i < rows.count; i++) {
        const cJSON *value = cli_member(rows.items[i], key);
        if (cJSON_IsNumber(value))
            return " class=\"number\"";
        attributes = *cli_phrase(value, pool) ? "" : attributes;
    }
    return attributes;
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
    const char **attributes = CLI_NEW(pool, const char *, n_columns);
    cli_append(page, "<div class=\"table\"><table>\n<caption>%s</caption>\n<thead><tr>",
               cli_escape(pool, caption));
    for (size_t j = 0; j < n_columns; j++) {
        attributes[j] = column_attributes(headings[j].key, rows, pool);
        if (attributes[j])
            cli_append(page, "<th%s>%s</th>", attributes[j], cli_escape(pool, headings[j].title));
    }
    cli_append(page, "</tr></thead>\n");
    for (size_t i = 0; i < rows.count; i++) {
        cli_append(page, "<tr>");
        for (size_t j = 0; j < n_columns; j++)
            if (attributes[j])
                cli_append(
                    page, "<td%s>%s</td>", attributes[j],
                    cli_escape(pool, cli_phrase(cli_member(rows.items[i], headings[j].key), pool)));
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
