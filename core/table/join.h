/* One table from parts that were read separately. Columns are matched by name. */
#ifndef LSS_CORE_JOIN_H
#define LSS_CORE_JOIN_H

#include "core/cluster/cluster.h"
#include "core/table/dictionary.h"
#include "core/table/table.h"

/** The columns of the whole. One that a part lacks, or whose type differs between parts, is in
 *  doubt. Zeroed, it is empty. */
typedef struct lss_layout {
    lss_dictionary names;
    lss_column *columns;  /**< One per name, without values. */
    lss_dictionary mixed; /**< The names of those that are text only because types differ. */
} lss_layout;

/** Fills an empty layout from the parts of all ranks. */
lss_status lss_layout_agree(lss_layout *layout, lss_cluster *cluster, size_t count,
                            lss_table *const *parts, lss_arena *arena, lss_error *err);

/** Whether a part has numbers or dates where the whole has text. */
bool lss_layout_lacks_text(const lss_layout *layout, const lss_table *part);

/** Joins the parts, of which there may be none. Each is freed, and set to NULL, once it is copied:
 *  so this needs the memory of the whole and one part. */
lss_status lss_table_join(const lss_layout *layout, const char *source, size_t count,
                          lss_table **parts, lss_table **table, lss_error *err);

/** A part's column of exactly this name; NULL if there is none, or if it has only gaps. */
const lss_column *lss_part_column(const lss_table *part, const char *name);

#endif
