/* A column while it is being read. It holds numbers until a field is neither a plain number nor a
 * gap. From then on it holds codes of distinct texts, whose meaning is settled at the end. */
#ifndef LSS_CORE_BUILDER_H
#define LSS_CORE_BUILDER_H

#include "core/table/batch.h"
#include "core/table/table.h"

/** Start with the first two fields. A failure shows in the arena. Builders share nothing that
 *  changes, so each may be on its own thread. */
typedef struct lss_builder {
    const lss_read_settings *settings;
    char decimal; /**< For spelling numbers that turn out to stand among text. */
    size_t count, capacity;
    double *numbers;
    uint32_t *codes; /**< NULL while it holds numbers. */
    lss_dictionary texts;
    lss_arena arena;
    lss_buffer decoded;
    size_t garbled; /**< The first row, plus 1, that seems to be in an unknown encoding. */
} lss_builder;

/** Makes room for `capacity` rows in all, and returns whether all has gone well so far. */
bool lss_builder_reserve(lss_builder *builder, size_t capacity);

/** These add rows for which there is room. NaN is a gap. */
void lss_builder_add_number(lss_builder *builder, double value);
void lss_builder_add_field(lss_builder *builder, const lss_field *field);
void lss_builder_add_cells(lss_builder *builder, size_t count, const lss_cell *cells, size_t stride,
                           const char *window);

/** Replaces each number by its spelling. */
void lss_builder_make_text(lss_builder *builder);

/** Replaces each text by its entry in `values`. */
void lss_builder_make_numbers(lss_builder *builder, const double *values);

/** Hands the rows over as a column of `table`, and leaves the builder empty. `column` has the name,
 *  the doubt and, for dates, the type. */
lss_status lss_builder_finish(lss_builder *builder, lss_column column, lss_table *table,
                              lss_error *err);
void lss_builder_clear(lss_builder *builder);

#endif
