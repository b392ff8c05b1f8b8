#include "api/groups/merge.h"

#include "core/table/dictionary.h"

#include <math.h>
#include <string.h>

/* A column on its way into the whole. The first piece to have it decides its type. */
typedef struct draft {
    lss_column_type type;
    double *numbers;
    const char **texts;
} draft;

typedef struct merger {
    lss_table *whole;
    lss_arena scratch;
    lss_dictionary names;
    draft *drafts;
} merger;

static draft *find_draft(merger *m, const lss_column *column)
{
    const size_t known = m->names.count, n_rows = m->whole->n_rows;
    const uint32_t code =
        lss_dictionary_add(&m->names, &m->scratch, column->name, strlen(column->name));
    if (code != known)
        return code == LSS_NO_CODE ? NULL : &m->drafts[code];
    m->drafts = lss_arena_extend(&m->scratch, m->drafts, known, sizeof(draft));
    if (!m->drafts)
        return NULL;
    draft *added = &m->drafts[known];
    added->type = column->type;
    if (column->type == LSS_COLUMN_TEXT)
        added->texts = LSS_NEW(&m->scratch, const char *, n_rows);
    else
        added->numbers = LSS_NEW(&m->whole->arena, double, n_rows);
    for (size_t i = 0; added->numbers && i < n_rows; i++)
        added->numbers[i] = NAN;
    return added->texts || added->numbers ? added : NULL;
}

static lss_status place_piece(merger *m, const lss_piece *piece, lss_error *err)
{
    const lss_table *table = piece->table;
    for (size_t j = 0; table && j < table->n_columns; j++) {
        const double *numbers = table->columns[j].numbers;
        const draft *target = find_draft(m, &table->columns[j]);
        if (!target)
            return LSS_OUT_OF_MEMORY(err);
        for (size_t i = 0; i < table->n_rows; i++) {
            if (target->texts)
                target->texts[piece->rows[i]] = lss_table_text(table, j, i);
            else if (numbers)
                target->numbers[piece->rows[i]] = numbers[i];
        }
    }
    return LSS_OK;
}

lss_status lss_merge(lss_table *whole, const lss_table *heading, size_t n_pieces,
                     const lss_piece *pieces, lss_error *err)
{
    merger m = {.whole = whole};
    for (size_t j = 0; heading && j < heading->n_columns && !m.scratch.failed; j++)
        find_draft(&m, &heading->columns[j]);
    lss_status status = m.scratch.failed || whole->arena.failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
    for (size_t p = 0; p < n_pieces && status == LSS_OK; p++)
        status = place_piece(&m, &pieces[p], err);
    for (size_t j = 0; m.drafts && j < m.names.count && status == LSS_OK; j++) {
        const draft *done = &m.drafts[j];
        const lss_column column = {m.names.texts[j], done->type, .numbers = done->numbers};
        status = done->texts ? lss_table_add_text(whole, column.name, done->texts, err)
                             : lss_table_add_column(whole, &column, err);
    }
    lss_arena_free(&m.scratch);
    return status;
}
