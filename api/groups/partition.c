#include "api/groups/partition.h"

#include "core/table/date.h"
#include "core/table/dictionary.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *value_text(const lss_column *column, size_t row, char buffer[LSS_NUMBER_SIZE])
{
    if (column->type == LSS_COLUMN_TEXT)
        return column->codes[row] == LSS_GAP ? NULL : column->texts[column->codes[row]];
    const double value = column->numbers[row];
    if (isnan(value))
        return NULL;
    if (column->type == LSS_COLUMN_DATES)
        lss_date_format(value, buffer);
    else
        lss_number_format(value == 0 ? 0 : value, buffer); /* -0 is 0. */
    return buffer;
}

static bool part_number(const lss_part *part, double *value)
{
    return lss_number_parse(part->name, strlen(part->name), value);
}

static int compare_texts(const void *a, const void *b)
{
    return strcmp(((const lss_part *)a)->name, ((const lss_part *)b)->name);
}

static int compare_numbers(const void *a, const void *b)
{
    double x = 0, y = 0;
    part_number(a, &x);
    part_number(b, &y);
    return x == y ? compare_texts(a, b) : x < y ? -1 : 1;
}

static void sort_parts(lss_partition *partition)
{
    bool numeric = true;
    double value;
    for (size_t p = 0; p < partition->count && numeric; p++)
        numeric = part_number(&partition->parts[p], &value);
    qsort(partition->parts, partition->count, sizeof(lss_part),
          numeric ? compare_numbers : compare_texts);
}

/* A counting sort of the rows by their codes. */
static void list_rows(lss_partition *partition, size_t n_rows, const uint32_t *codes, size_t *rows)
{
    for (size_t i = 0; i < n_rows; i++) {
        if (codes[i] == LSS_NO_CODE)
            partition->n_gaps++;
        else
            partition->parts[codes[i]].count++;
    }
    for (size_t p = 0; p < partition->count; p++) {
        partition->parts[p].rows = rows;
        rows += partition->parts[p].count;
        partition->parts[p].count = 0;
    }
    for (size_t i = 0; i < n_rows; i++) {
        if (codes[i] != LSS_NO_CODE) {
            lss_part *part = &partition->parts[codes[i]];
            part->rows[part->count++] = i;
        }
    }
}

lss_status lss_partition_init(lss_partition *partition, const lss_table *table, const char *column,
                              lss_error *err)
{
    *partition = (lss_partition){0};
    const lss_status status = lss_table_find(table, column, &partition->column, err);
    if (status != LSS_OK)
        return status;
    const lss_column *values = &table->columns[partition->column];
    if (values->doubt && !values->sound_as_factor)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s", values->doubt);

    lss_arena *arena = &partition->arena;
    lss_dictionary names = {0};
    uint32_t *codes = LSS_NEW(arena, uint32_t, table->n_rows);
    for (size_t i = 0; codes && i < table->n_rows && !arena->failed; i++) {
        char buffer[LSS_NUMBER_SIZE];
        const char *text = value_text(values, i, buffer);
        codes[i] = text ? lss_dictionary_add(&names, arena, text, strlen(text)) : LSS_NO_CODE;
    }
    size_t *rows = LSS_NEW(arena, size_t, table->n_rows);
    partition->parts = LSS_NEW(arena, lss_part, names.count);
    if (!codes || arena->failed)
        return LSS_OUT_OF_MEMORY(err);

    partition->count = names.count;
    for (size_t p = 0; p < names.count; p++)
        partition->parts[p].name = names.texts[p];
    list_rows(partition, table->n_rows, codes, rows);
    sort_parts(partition);
    return LSS_OK;
}
