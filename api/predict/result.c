#include "api/predict/result.h"

#include "core/table/reader.h"

#include <string.h>

void lss_add_coded_column(lss_table *table, const char *name, const uint32_t *codes, size_t n_texts,
                          const char *const *texts)
{
    const char **copies = LSS_NEW(&table->arena, const char *, n_texts);
    for (size_t j = 0; copies && j < n_texts; j++)
        copies[j] = lss_arena_text(&table->arena, texts[j]);
    const lss_column column = {
        .name = name, .type = LSS_COLUMN_TEXT, .codes = codes, .n_texts = n_texts, .texts = copies};
    table->arena.failed |= lss_table_add_column(table, &column, NULL) != LSS_OK;
}

static lss_status keep_column(const lss_table *table, const char *name, lss_table *result,
                              lss_error *err)
{
    size_t position = 0;
    const lss_status status = lss_table_find(table, name, &position, err);
    if (status != LSS_OK)
        return status;
    const lss_column *from = lss_table_verbatim(table, position);
    if (from->type == LSS_COLUMN_TEXT) {
        lss_add_coded_column(result, from->name,
                             LSS_COPY(&result->arena, uint32_t, from->codes, table->n_rows),
                             from->n_texts, from->texts);
        return lss_arena_status(&result->arena, err);
    }
    const lss_column copy = {.name = from->name,
                             .type = from->type,
                             .numbers =
                                 LSS_COPY(&result->arena, double, from->numbers, table->n_rows)};
    return lss_table_add_column(result, &copy, err);
}

lss_status lss_result_begin(const lss_table *table, lss_words keep, lss_table **result,
                            lss_error *err)
{
    lss_status status = lss_table_create(table->n_rows, result, err);
    for (size_t j = 0; j < keep.count && status == LSS_OK; j++)
        status = keep_column(table, keep.items[j], *result, err);
    return status;
}

lss_status lss_result_check(const lss_table *result, size_t n_kept, lss_error *err)
{
    if (result->arena.failed)
        return LSS_OUT_OF_MEMORY(err);
    for (size_t j = 0; j < n_kept; j++)
        for (size_t other = j + 1; other < result->n_columns; other++)
            if (strcmp(result->columns[j].name, result->columns[other].name) == 0)
                return LSS_FAIL(err, LSS_ERROR_USAGE,
                                "the result would have two columns '%s'. Rename that column of "
                                "the data, or do not keep it",
                                result->columns[j].name);
    return LSS_OK;
}
