/* Putting the groups' results together in one table. */
#ifndef LSS_API_MERGE_H
#define LSS_API_MERGE_H

#include "core/table/table.h"

typedef struct lss_piece {
    lss_table *table;   /**< May be NULL. */
    const size_t *rows; /**< Where each of its rows goes. */
} lss_piece;

/** Adds to `whole` every column that any piece has, matched by name and copied. A field that no
 *  piece fills is a gap. The columns of `heading`, which may be NULL, come first. */
lss_status lss_merge(lss_table *whole, const lss_table *heading, size_t n_pieces,
                     const lss_piece *pieces, lss_error *err);

#endif
