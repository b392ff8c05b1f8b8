/* What a column's texts mean: numbers under either decimal mark, truth values, dates in one of
 * three orders, or just text. Each text rules out the readings that it does not fit. If none is
 * left, the column is text; if several are left and they disagree, it is in doubt. */
#ifndef LSS_CORE_MEANING_H
#define LSS_CORE_MEANING_H

#include "core/table/builder.h"

/** What is known of a column. It lasts from one piece of a file to the next. */
typedef struct lss_meaning {
    const char *name;
    unsigned readings; /**< A set of those that are still possible. */
    bool had_values;   /**< An earlier piece was more than gaps. */
    lss_column_type type;
    const char *doubt;
    bool sound_as_factor;
} lss_meaning;

lss_meaning lss_meaning_open(const char *name, const lss_read_settings *settings,
                             const lss_dialect *dialect);

/** Narrows the meaning by the builder's rows, and converts them. `table` has their lines. A doubt
 *  is written to `arena`, and a failure shows there or in the builder. */
void lss_meaning_settle(lss_meaning *meaning, lss_builder *builder, const lss_table *table,
                        lss_arena *arena);

#endif
