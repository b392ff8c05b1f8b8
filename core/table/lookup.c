/* Finding columns by name, and the lines of rows. */
#include "core/table/lookup.h"

#include "core/base/text.h"

#include <string.h>

enum { NAMES_SHOWN = 12 };

void lss_table_note_unread(lss_table *table, const char *name)
{
    struct lss_table_lookup *lookup = table->lookup;
    const char *copy = lss_arena_text(&table->arena, name);
    const char **unread =
        lss_arena_extend(&table->arena, lookup->unread, lookup->n_unread, sizeof *unread);
    if (unread)
        lookup->unread = unread;
    if (unread && copy)
        unread[lookup->n_unread++] = copy;
}

/* Counts the table's columns first, then the others of its file. */
static const char *known_name(const lss_table *table, size_t k)
{
    return k < table->n_columns ? table->columns[k].name
                                : table->lookup->unread[k - table->n_columns];
}

static lss_status report_unknown(const lss_table *table, const char *name, lss_error *err)
{
    const char *source = table->source ? table->source : "the data";
    const size_t n_known = table->n_columns + table->lookup->n_unread;
    lss_suggestion suggestion = {.word = name};
    for (size_t k = 0; k < n_known; k++)
        lss_suggestion_offer(&suggestion, known_name(table, k));
    if (suggestion.best && strcmp(suggestion.best, name) == 0)
        return LSS_FAIL(err, LSS_ERROR_DATA, "column '%s' of %s was not selected for reading", name,
                        source);
    if (suggestion.best)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%s has no column '%s'. Did you mean '%s'?", source,
                        name, suggestion.best);
    char list[NAMES_SHOWN * 48] = "";
    size_t length = 0;
    for (size_t k = 0; k < n_known && k < NAMES_SHOWN; k++)
        length += lss_format(list + length, sizeof list - length, "%s%.40s", k > 0 ? ", " : "",
                             known_name(table, k));
    return LSS_FAIL(err, LSS_ERROR_DATA, "%s has no column '%s'. It has %s%s", source, name,
                    n_known > 0 ? list : "none", n_known > NAMES_SHOWN ? ", ..." : ".");
}

lss_status lss_table_find(const lss_table *table, const char *name, size_t *column, lss_error *err)
{
    if (!table || !name || !column)
        return LSS_FAIL(err, LSS_ERROR_USAGE, "lss_table_find needs a table, a name and a result");
    const struct lss_table_lookup *lookup = table->lookup;
    const lss_dictionary *names = &lookup->names;
    uint32_t code = lss_dictionary_find(names, name, strlen(name));
    const bool exact = code != LSS_NO_CODE;
    for (uint32_t k = 0; !exact && k < names->count; k++) {
        if (!lss_text_equal_fold(names->texts[k], name))
            continue;
        if (code != LSS_NO_CODE)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "'%s' could be column '%s' or '%s'. Write it as the data does.", name,
                            names->texts[code], names->texts[k]);
        code = k;
    }
    if (code == LSS_NO_CODE)
        return err ? report_unknown(table, name, err) : LSS_ERROR_DATA;
    *column = lookup->positions[code];
    return LSS_OK;
}

void lss_table_note_line(lss_table *table, size_t row, size_t line)
{
    struct lss_table_lookup *lookup = table->lookup;
    if (lookup->n_runs > 0) {
        lss_line_run *run = &lookup->runs[lookup->n_runs - 1];
        if (row == run->row + 1)
            run->step = line - run->line; /* A step back wraps around, and back again on use. */
        if (line == run->line + (row - run->row) * run->step)
            return;
    }
    lss_line_run *runs =
        lss_arena_extend(&table->arena, lookup->runs, lookup->n_runs, sizeof *runs);
    if (runs) {
        lookup->runs = runs;
        runs[lookup->n_runs++] = (lss_line_run){row, line, 1};
    }
}

size_t lss_table_line(const lss_table *table, size_t row)
{
    const struct lss_table_lookup *lookup = table->lookup;
    if (lookup->n_runs == 0)
        return row + 1;
    size_t low = 0, high = lookup->n_runs;
    while (high - low > 1) {
        const size_t middle = low + (high - low) / 2;
        if (lookup->runs[middle].row <= row)
            low = middle;
        else
            high = middle;
    }
    const lss_line_run *run = &lookup->runs[low];
    return run->line + (row - run->row) * run->step;
}

void lss_table_note_source(lss_table *table, size_t row, const char *source)
{
    struct lss_table_lookup *lookup = table->lookup;
    if (lookup->n_sources > 0 && strcmp(lookup->sources[lookup->n_sources - 1].source, source) == 0)
        return;
    const char *copy = lss_arena_text(&table->arena, source);
    lss_source_run *sources =
        lss_arena_extend(&table->arena, lookup->sources, lookup->n_sources, sizeof *sources);
    if (sources)
        lookup->sources = sources;
    if (sources && copy)
        sources[lookup->n_sources++] = (lss_source_run){row, copy};
}

const char *lss_table_source(const lss_table *table, size_t row)
{
    for (size_t k = table->lookup->n_sources; k-- > 0;)
        if (table->lookup->sources[k].row <= row)
            return table->lookup->sources[k].source;
    return table->source;
}

lss_place lss_table_place(const lss_table *table, size_t row)
{
    const char *source = lss_table_source(table, row);
    lss_place place;
    lss_format(place.text, sizeof place.text, "%.280s%s%s %zu", source ? source : "",
               source ? ", " : "", table->lookup->has_lines ? "line" : "row",
               lss_table_line(table, row));
    return place;
}
