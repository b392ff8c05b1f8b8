#include "core/table/table.h"

#include "core/base/text.h"
#include "core/table/lookup.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

lss_status lss_table_create(size_t n_rows, lss_table **table, lss_error *err)
{
    if (!table)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "lss_table_create needs a place for the table");
    *table = NULL;
    lss_arena arena = {0};
    lss_table *made = LSS_NEW(&arena, lss_table, 1);
    struct lss_table_lookup *lookup = LSS_NEW(&arena, struct lss_table_lookup, 1);
    if (!made || !lookup) {
        lss_arena_free(&arena);
        return LSS_OUT_OF_MEMORY(err);
    }
    *made = (lss_table){.arena = arena, .n_rows = n_rows, .lookup = lookup};
    *table = made;
    return LSS_OK;
}

void lss_table_free(lss_table *table)
{
    if (!table)
        return;
    for (size_t i = 0; i < table->lookup->n_owned; i++)
        free(table->lookup->owned[i]);
    lss_table_free(table->lookup->verbatim);
    lss_arena_free(&table->arena);
}

void lss_table_own(lss_table *table, void *array)
{
    struct lss_table_lookup *lookup = table->lookup;
    void **owned = lss_arena_extend(&table->arena, lookup->owned, lookup->n_owned, sizeof *owned);
    if (!owned) {
        free(array);
        return;
    }
    lookup->owned = owned;
    owned[lookup->n_owned++] = array;
}

lss_status lss_table_add_column(lss_table *table, const lss_column *column, lss_error *err)
{
    lss_column added = *column; /* `column` may lie in the array that is about to move. */
    struct lss_table_lookup *lookup = table->lookup;
    const size_t n_names = lookup->names.count;
    lss_column *columns =
        lss_arena_extend(&table->arena, table->columns, table->n_columns, sizeof *columns);
    if (!columns)
        return LSS_OUT_OF_MEMORY(err);
    table->columns = columns;
    size_t *positions =
        lss_arena_extend(&table->arena, lookup->positions, n_names, sizeof *positions);
    if (!positions)
        return LSS_OUT_OF_MEMORY(err);
    lookup->positions = positions;
    const uint32_t code =
        lss_dictionary_add(&lookup->names, &table->arena, added.name, strlen(added.name));
    if (code == LSS_NO_CODE)
        return LSS_OUT_OF_MEMORY(err);
    if (code == n_names)
        positions[code] = table->n_columns;
    added.name = lookup->names.texts[code];
    columns[table->n_columns++] = added;
    return LSS_OK;
}

double *lss_table_new_numbers(lss_table *table, const char *name)
{
    double *numbers = LSS_NEW(&table->arena, double, table->n_rows);
    const lss_column column = {.name = name, .numbers = numbers};
    if (!numbers || !name || lss_table_add_column(table, &column, NULL) != LSS_OK) {
        table->arena.failed = true;
        return NULL;
    }
    for (size_t i = 0; i < table->n_rows; i++)
        numbers[i] = NAN;
    return numbers;
}

static lss_status check_new_column(const lss_table *table, const char *name, const void *values,
                                   lss_error *err)
{
    if (!table || !name || !*name || (!values && table->n_rows > 0))
        return LSS_FAIL(err, LSS_ERROR_USAGE, "a new column needs a table, a name and values");
    if (lss_dictionary_find(&table->lookup->names, name, strlen(name)) != LSS_NO_CODE)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "the table already has a column '%s'", name);
    return LSS_OK;
}

lss_status lss_table_add_numbers(lss_table *table, const char *name, const double *values,
                                 lss_error *err)
{
    static const double no_values[1] = {0};
    const lss_status status = check_new_column(table, name, values, err);
    const lss_column column = {.name = name, .numbers = values ? values : no_values};
    return status == LSS_OK ? lss_table_add_column(table, &column, err) : status;
}

lss_status lss_table_add_text(lss_table *table, const char *name, const char *const *values,
                              lss_error *err)
{
    const lss_status status = check_new_column(table, name, values, err);
    if (status != LSS_OK)
        return status;
    lss_arena *arena = &table->arena;
    lss_dictionary texts = {0};
    uint32_t *codes = LSS_NEW(arena, uint32_t, table->n_rows);
    for (size_t i = 0; i < table->n_rows && !arena->failed; i++)
        codes[i] =
            values[i] ? lss_dictionary_add(&texts, arena, values[i], strlen(values[i])) : LSS_GAP;
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    const lss_column column = {.name = name,
                               .type = LSS_COLUMN_TEXT,
                               .codes = codes,
                               .n_texts = texts.count,
                               .texts = texts.texts};
    return lss_table_add_column(table, &column, err);
}

size_t lss_table_rows(const lss_table *table)
{
    return table ? table->n_rows : 0;
}

size_t lss_table_columns(const lss_table *table)
{
    return table ? table->n_columns : 0;
}

const char *lss_table_name(const lss_table *table, size_t column)
{
    return column < lss_table_columns(table) ? table->columns[column].name : NULL;
}

const double *lss_table_numbers(const lss_table *table, size_t column)
{
    return column < lss_table_columns(table) ? table->columns[column].numbers : NULL;
}

bool lss_table_has_dates(const lss_table *table, size_t column)
{
    return column < lss_table_columns(table) && table->columns[column].type == LSS_COLUMN_DATES;
}

const char *lss_table_doubt(const lss_table *table, size_t column)
{
    return column < lss_table_columns(table) ? table->columns[column].doubt : NULL;
}

const char *lss_table_text(const lss_table *table, size_t column, size_t row)
{
    if (column >= lss_table_columns(table) || row >= table->n_rows)
        return NULL;
    const lss_column *text = &table->columns[column];
    if (text->type != LSS_COLUMN_TEXT || text->codes[row] == LSS_GAP)
        return NULL;
    return text->texts[text->codes[row]];
}
