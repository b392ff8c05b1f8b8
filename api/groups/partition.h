/* Dividing the rows of a table by the values of one column. */
#ifndef LSS_API_PARTITION_H
#define LSS_API_PARTITION_H

#include "core/table/table.h"

typedef struct lss_part {
    const char *name; /**< The value, as text. */
    size_t count;
    size_t *rows; /**< In rising order. */
} lss_part;

/** Parts are ordered by number if all values are numbers, and as text otherwise. */
typedef struct lss_partition {
    lss_arena arena;
    size_t column;
    size_t count;
    lss_part *parts;
    size_t n_gaps; /**< Rows that are in no part. */
} lss_partition;

/** Free the arena whatever the result. Cost: O(rows + parts log parts). */
lss_status lss_partition_init(lss_partition *partition, const lss_table *table, const char *column,
                              lss_error *err);

#endif
