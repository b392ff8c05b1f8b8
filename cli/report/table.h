/* Lists of the summary's objects, as HTML. */
#ifndef CLI_REPORT_TABLE_H
#define CLI_REPORT_TABLE_H

#include "plot/subject.h"

enum { CLI_MOST_TABLE_ROWS = 60 };

typedef struct cli_heading {
    const char *key, *title;
} cli_heading;

typedef struct cli_rows {
    size_t count;
    const cJSON **items;
} cli_rows;

/** Room for as many rows as the array has entries. */
cli_rows cli_rows_for(const cJSON *array, cli_pool *pool);

/** Any value as plain text: a number rounded, a list joined and cut short, null as nothing. */
const char *cli_phrase(const cJSON *value, cli_pool *pool);

/** `headings` ends with a NULL key. An empty column is left out, and so is an empty table. */
void cli_append_table(cli_text *page, const char *caption, const cli_heading *headings,
                      cli_rows rows);

/** An entry of a <dl>, unless the value is empty. */
void cli_append_fact(cli_text *page, const char *name, const char *value);

#endif
