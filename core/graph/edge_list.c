/* A graph as a table of two columns. A row with one name is a region without neighbours. */
#include "core/graph/draft.h"
#include "core/table/delimited.h"

#include <math.h>
#include <string.h>

static uint32_t region_at(const lss_table *table, size_t column, size_t row, lss_draft *draft)
{
    const double *numbers = lss_table_numbers(table, column);
    const char *name = lss_table_text(table, column, row);
    char spelt[LSS_NUMBER_SIZE];
    if (numbers && !isnan(numbers[row])) {
        lss_number_format(numbers[row], spelt);
        name = spelt;
    }
    return name ? lss_draft_region(draft, name, true) : LSS_NO_CODE;
}

static bool names_a_region(const char *name, lss_draft *draft)
{
    double number;
    return lss_number_parse(name, strlen(name), &number) ||
           lss_draft_region(draft, name, false) != LSS_NO_CODE;
}

static lss_status add_edges(const lss_table *table, lss_draft *draft, lss_error *err)
{
    if (table->n_columns != 2)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s has %zu column%s, but an edge list has two: a region and its neighbour",
                        table->source, table->n_columns, table->n_columns == 1 ? "" : "s");
    for (size_t i = 0; i < table->n_rows; i++) {
        const uint32_t from = region_at(table, 0, i, draft);
        lss_draft_edge(draft, from, region_at(table, 1, i, draft));
    }
    /* A list without a header has its first edge in that place. */
    const char *first = table->columns[0].name, *second = table->columns[1].name;
    if (names_a_region(first, draft) || names_a_region(second, draft)) {
        const uint32_t from = lss_draft_region(draft, first, true);
        lss_draft_edge(draft, from, lss_draft_region(draft, second, true));
    }
    return lss_draft_status(draft, err);
}

lss_status lss_read_edge_list(lss_source *source, lss_draft *draft, lss_error *err)
{
    const lss_read_settings settings = {.any_header = true};
    const lss_monitor silent = {0};
    lss_delimited *text = NULL;
    lss_table *table = NULL;
    lss_status status = lss_delimited_open(source, &settings, &silent, &text, err);
    if (status == LSS_OK)
        status = lss_table_create(0, &table, err);
    if (status == LSS_OK) {
        table->source = lss_source_name(source);
        status = lss_delimited_read(text, SIZE_MAX, table, err);
    }
    if (status == LSS_OK)
        status = add_edges(table, draft, err);
    lss_table_free(table);
    lss_delimited_free(text);
    return status;
}
