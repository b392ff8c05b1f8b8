/* Agreeing on the columns of a table in parts. Each part is described in a run of texts, and every
 * rank reads the descriptions of all parts in order, so that all come to the same layout. */
#include "core/base/text.h"
#include "core/table/join.h"
#include "core/table/lookup.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* What a column holds, in the words of a message. Value labels are followed by their hash. */
static const char GAPS[] = "gaps", NUMBERS[] = "numbers", DATES[] = "dates", TEXT[] = "text",
                  LABELS[] = "value labels";

/* A part's column. Every field is a text, which is empty if it does not apply. */
typedef struct {
    const char *name, *kind, *hash, *doubt, *sound_as_factor;
} description;

/* What the parts so far have said of a column. */
typedef struct {
    description first;  /* From the first part that had values, */
    const char *source; /* which is this one. */
    size_t n_parts;     /* Up to the last that had the column. */
} evidence;

typedef struct {
    lss_layout *layout;
    evidence *seen;
    lss_arena *arena;
    size_t n_parts;
    const char *first_source, *source;
} survey;

static bool has_values(const lss_column *column, size_t n_rows)
{
    for (size_t i = 0; i < n_rows; i++)
        if (column->codes ? column->codes[i] != LSS_GAP : !isnan(column->numbers[i]))
            return true;
    return false;
}

const lss_column *lss_part_column(const lss_table *part, const char *name)
{
    const uint32_t code = lss_dictionary_find(&part->lookup->names, name, strlen(name));
    const lss_column *column =
        code == LSS_NO_CODE ? NULL : &part->columns[part->lookup->positions[code]];
    return column && has_values(column, part->n_rows) ? column : NULL;
}

static void put(lss_buffer *out, const char *text)
{
    lss_buffer_append(out, text, strlen(text) + 1);
}

static const char *take(const char **at)
{
    const char *text = *at;
    *at += strlen(text) + 1;
    return text;
}

static const char *kind_of(const lss_column *column, size_t n_rows)
{
    if (!has_values(column, n_rows))
        return GAPS;
    if (column->type == LSS_COLUMN_TEXT)
        return column->ordered ? LABELS : TEXT;
    return column->type == LSS_COLUMN_DATES ? DATES : NUMBERS;
}

/* Its source, its columns, and an empty name. */
static void describe(const lss_table *part, lss_buffer *out)
{
    put(out, part->source);
    for (const lss_column *column = part->columns; column < part->columns + part->n_columns;
         column++) {
        uint64_t hash = LSS_EMPTY_HASH;
        for (size_t t = 0; column->ordered && t < column->n_texts; t++)
            hash = lss_hash_bytes(hash, column->texts[t], strlen(column->texts[t]) + 1);
        char digits[24];
        lss_format(digits, sizeof digits, "%" PRIx64, hash);
        put(out, column->name);
        put(out, kind_of(column, part->n_rows));
        put(out, column->ordered ? digits : "");
        put(out, column->doubt ? column->doubt : "");
        put(out, column->sound_as_factor ? "yes" : "");
    }
    put(out, "");
}

/* The first doubt stands, unless a later one concerns factors too. */
static void doubt(lss_column *column, const char *why, bool sound_as_factor)
{
    if (column->doubt && (sound_as_factor || !column->sound_as_factor))
        return;
    column->doubt = why;
    column->sound_as_factor = sound_as_factor;
}

static void doubt_absence(const survey *s, lss_column *column, const char *source)
{
    if (!column->doubt || column->sound_as_factor)
        doubt(column,
              lss_arena_format(s->arena, "%s has no column '%.100s', which other parts have",
                               source, column->name),
              false);
}

static void doubt_mixture(const survey *s, lss_column *column, const evidence *seen,
                          const char *kind)
{
    column->type = LSS_COLUMN_TEXT;
    column->ordered = false;
    lss_dictionary_add(&s->layout->mixed, s->arena, column->name, strlen(column->name));
    if (!column->doubt)
        doubt(column,
              lss_arena_format(s->arena,
                               "%s has %s%s in column '%.100s', but %s has %s. Make the parts "
                               "alike, or for categories write factor(%.100s).",
                               s->source, strcmp(kind, seen->first.kind) == 0 ? "other " : "", kind,
                               column->name, seen->source, seen->first.kind, column->name),
              true);
}

/* The position of a column in the layout, which gains it if it is new; LSS_NO_CODE on failure. */
static uint32_t place_column(survey *s, const char *name)
{
    lss_layout *layout = s->layout;
    const size_t count = layout->names.count;
    const uint32_t j = lss_dictionary_add(&layout->names, s->arena, name, strlen(name));
    if (j != count)
        return j;
    layout->columns = lss_arena_extend(s->arena, layout->columns, j, sizeof *layout->columns);
    s->seen = lss_arena_extend(s->arena, s->seen, j, sizeof *s->seen);
    if (!layout->columns || !s->seen)
        return LSS_NO_CODE;
    layout->columns[j].name = layout->names.texts[j];
    if (s->n_parts > 1)
        doubt_absence(s, &layout->columns[j], s->first_source);
    return j;
}

static void note_column(survey *s, description d)
{
    const uint32_t j = place_column(s, d.name);
    if (j == LSS_NO_CODE || !s->seen || !s->layout->columns)
        return;
    lss_column *column = &s->layout->columns[j];
    evidence *seen = &s->seen[j];
    seen->n_parts = s->n_parts;
    if (*d.doubt)
        doubt(column, d.doubt, *d.sound_as_factor);
    if (strcmp(d.kind, GAPS) == 0)
        return;
    if (!seen->source) {
        *seen = (evidence){d, s->source, s->n_parts};
        column->ordered = strcmp(d.kind, LABELS) == 0;
        column->type = strcmp(d.kind, NUMBERS) == 0 ? LSS_COLUMN_NUMBERS
                       : strcmp(d.kind, DATES) == 0 ? LSS_COLUMN_DATES
                                                    : LSS_COLUMN_TEXT;
    } else if (strcmp(d.kind, seen->first.kind) != 0 || strcmp(d.hash, seen->first.hash) != 0) {
        doubt_mixture(s, column, seen, d.kind);
    }
}

static void note_part(survey *s, const char **at)
{
    s->source = take(at);
    if (s->n_parts++ == 0)
        s->first_source = s->source;
    for (const char *name = take(at); *name && !s->arena->failed; name = take(at)) {
        description d = {.name = name};
        d.kind = take(at);
        d.hash = take(at);
        d.doubt = take(at);
        d.sound_as_factor = take(at);
        note_column(s, d);
    }
    for (size_t j = 0; s->seen && j < s->layout->names.count && !s->arena->failed; j++)
        if (s->seen[j].n_parts < s->n_parts)
            doubt_absence(s, &s->layout->columns[j], s->source);
}

lss_status lss_layout_agree(lss_layout *layout, lss_cluster *cluster, size_t count,
                            lss_table *const *parts, lss_arena *arena, lss_error *err)
{
    lss_buffer own = {0};
    for (size_t p = 0; p < count; p++)
        describe(parts[p], &own);
    lss_bytes all = {own.length > 0 ? LSS_COPY(arena, char, own.data, own.length) : "", own.length};
    free(own.data);
    if (own.failed || !all.data)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = lss_cluster_gather(cluster, &all, arena, err);
    if (status != LSS_OK)
        return status;
    survey s = {.layout = layout, .arena = arena};
    for (const char *at = all.data, *end = at + all.size; at < end && !arena->failed;)
        note_part(&s, &at);
    return lss_arena_status(arena, err);
}

bool lss_layout_lacks_text(const lss_layout *layout, const lss_table *part)
{
    for (size_t j = 0; j < layout->mixed.count; j++) {
        const lss_column *column = lss_part_column(part, layout->mixed.texts[j]);
        if (column && column->type != LSS_COLUMN_TEXT)
            return true;
    }
    return false;
}
