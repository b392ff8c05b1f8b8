/* A design's inputs, bound to the columns of one table and to the rows of it that are used. */
#ifndef LSS_CORE_BINDING_H
#define LSS_CORE_BINDING_H

#include "core/frame/program.h"

#include <math.h>

typedef struct lss_binding {
    const lss_table *table;
    const lss_scope *scope;
    lss_arena *arena;    /**< Owns what is read. */
    lss_column *columns; /**< One per input; without a name until it is bound. */
    bool *is_left_out;   /**< One per row of the table. */
    size_t n_rows;
    const size_t *rows;    /**< The table's row for each that is used; NULL while all are. */
    const double *weights; /**< Of the rows that are used. */
} lss_binding;

lss_status lss_binding_init(lss_binding *binding, const lss_scope *scope, const lss_table *table,
                            lss_arena *arena, lss_error *err);

/** Whether the table has every column that a program reads. */
bool lss_binding_can_read(const lss_binding *binding, const lss_program *program);

/** Binds those columns. With `drops_gaps`, a row with a gap in one of them is left out. */
lss_status lss_binding_require(lss_binding *binding, const lss_program *program, bool drops_gaps,
                               lss_error *err);

/** For a bound column. */
static inline bool lss_column_has_gap(const lss_column *column, size_t row)
{
    return column->codes ? column->codes[row] == LSS_GAP : isnan(column->numbers[row]);
}

/** Whether one of those columns has a gap in this row of the table. */
bool lss_binding_has_gap(const lss_binding *binding, const lss_program *program, size_t row);

/** Sets `rows` and `n_rows` to those that are not left out. */
lss_status lss_binding_select(lss_binding *binding, lss_error *err);

static inline size_t lss_binding_row(const lss_binding *binding, size_t i)
{
    return binding->rows ? binding->rows[i] : i;
}

/** Where the selected row i stands in the user's data. */
static inline lss_place lss_binding_place(const lss_binding *binding, size_t i)
{
    return lss_table_place(binding->table, lss_binding_row(binding, i));
}

/** A program's value in each selected row. A plain column is borrowed if all rows are selected. */
lss_status lss_binding_evaluate(const lss_binding *binding, const lss_program *program,
                                lss_arena *arena, const double **values, lss_error *err);

/** Summarises a bound input over the selected rows. */
lss_status lss_binding_summarise(const lss_binding *binding, size_t input, lss_arena *arena,
                                 lss_input_summary *summary, lss_error *err);

/** `count` ones; NULL on failure. */
const double *lss_ones(size_t count, lss_arena *arena);

#endif
