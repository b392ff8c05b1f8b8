/* The rows of one window, split into cells on several threads.
 *
 * The window is cut into slices at line endings, and each is parsed as if a row began there. Where
 * a cut fell inside a quoted field, the slice before it runs past the cut, which shows the mistake,
 * and the slice after it is parsed again. The cuts do not depend on the number of threads. */
#ifndef LSS_CORE_BATCH_H
#define LSS_CORE_BATCH_H

#include "core/table/dialect.h"
#include "core/table/scanner.h"

enum { LSS_SLICES = 8 };

/** A plain number, or the place of any other field in the window, in the bits of a NaN. */
typedef union lss_cell {
    double number;
    uint64_t bits;
} lss_cell;

enum { LSS_CELL_LENGTH_BITS = 21, LSS_CELL_OFFSET_BITS = 29 };
#define LSS_CELL_FIELD (UINT64_C(0xFFF8) << 48)
#define LSS_CELL_ESCAPED (UINT64_C(1) << 50)

static inline bool lss_cell_is_number(lss_cell cell)
{
    return cell.bits < LSS_CELL_FIELD;
}

static inline lss_field lss_cell_field(lss_cell cell, const char *window)
{
    const uint64_t offset = cell.bits >> LSS_CELL_LENGTH_BITS & ((1U << LSS_CELL_OFFSET_BITS) - 1);
    return (lss_field){.text = window + offset,
                       .length = cell.bits & ((1U << LSS_CELL_LENGTH_BITS) - 1),
                       .escaped = cell.bits & LSS_CELL_ESCAPED};
}

/** How a field is used. LSS_FIELD_VERBATIM may be added to a use, for a second cell that is text.
 */
enum { LSS_FIELD_UNUSED, LSS_FIELD_NUMBER, LSS_FIELD_TEXT, LSS_FIELD_VERBATIM = 4 };

typedef struct lss_slice {
    size_t n_rows, capacity;
    lss_cell *cells; /**< Row by row. */
    uint32_t *lines; /**< Of each row, counted from `first_line`. */
    size_t first_line;
    const char *start, *cut; /**< It holds the rows that begin in this range. */
    const char *stop;        /**< Where its last row ends, or a faulty one begins. */
    size_t n_lines;          /**< Up to `stop`. */
    enum {
        LSS_ROWS_SOUND,
        LSS_ROW_UNFINISHED,
        LSS_ROW_STRAY_QUOTE,
        LSS_ROW_RAGGED,
        LSS_ROW_LONG_FIELD,
        LSS_ROW_NO_MEMORY
    } fault;
    size_t n_fields; /**< Of a ragged row. */
} lss_slice;

/** Set the first five fields, and zero the rest. */
typedef struct lss_batch {
    const lss_dialect *dialect;
    const unsigned char *uses; /**< One for each field of a row. */
    size_t n_cells;            /**< Of a row. */
    int threads;
    bool keeps_empty_rows;
    const char *end_of_data; /**< An empty row that starts before this is a row of gaps. */
    size_t n_slices;
    lss_slice slices[LSS_SLICES];
} lss_batch;

/** Parses the window's whole rows, and moves its start past them. The cells are good until the
 *  window advances. */
lss_status lss_batch_parse(lss_batch *batch, lss_window *window, lss_error *err);
void lss_batch_free(lss_batch *batch);

#endif
