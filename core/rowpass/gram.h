/* The cross-products B'WB of the bases of some parameters.
 *
 * Each amplitude has a slot: those of the dense terms first, then those of the sparse terms. The
 * values are a matrix with a row for every slot and a column for every dense slot, followed by the
 * cells that two sparse slots share. */
#ifndef LSS_CORE_GRAM_H
#define LSS_CORE_GRAM_H

#include "core/rowpass/block.h"
#include "core/rowpass/cells.h"

/** What W is, beside the frequency weights. */
typedef enum lss_weighting {
    LSS_WEIGHTING_NONE,     /**< 1, and 0 across parameters. */
    LSS_WEIGHTING_EXPECTED, /**< The IWLS weights, and 0 across parameters. */
    LSS_WEIGHTING_OBSERVED  /**< Minus the Hessian, across parameters too. */
} lss_weighting;

typedef struct lss_gram {
    const lss_design *design;
    lss_range parameters;
    lss_weighting weighting;
    size_t n_dense, n_sparse;
    size_t *first_slot; /**< Of each term of these parameters, by its number in the design. */
    lss_cells cells;
    size_t size; /**< Of `values`. */
    double *values;
    size_t n_trays;
    double *trays;                       /**< Room for the sums of that many chunks of rows. */
    bool *tray_is_open;                  /**< It has sums that are yet to be collected. */
    struct lss_gram_part *parts;         /**< One thread's workspace each. */
    struct lss_counterpart *counterpart; /**< See shortcut.h; or NULL. */
} lss_gram;

enum { LSS_MOST_CHUNKS = 64 };

/** How many chunks' sums of this size are held at once: all, if they are small. */
static inline size_t lss_count_trays(size_t size, int threads)
{
    const size_t affordable = threads > 1 ? (1 << 19) / (size + 1) : 1;
    return affordable < (size_t)threads   ? (size_t)threads
           : affordable < LSS_MOST_CHUNKS ? affordable
                                          : LSS_MOST_CHUNKS;
}

/** Finds the cells that these rows touch. Cost: one pass if there are sparse terms. */
lss_status lss_gram_init(lss_gram *gram, const lss_design *design, const lss_frame *frame,
                         lss_range parameters, lss_weighting weighting, int threads,
                         lss_arena *arena, lss_error *err);

/** The same without the pass, for a design that has the sparse terms of another gram's. */
lss_status lss_gram_init_like(lss_gram *gram, const lss_gram *other, const lss_design *design,
                              int threads, lss_arena *arena, lss_error *err);

/** The terms of its parameters. */
lss_range lss_gram_terms(const lss_gram *gram);

static inline const double *lss_gram_cell_values(const lss_gram *gram)
{
    return gram->values + (gram->n_dense + gram->n_sparse) * gram->n_dense;
}

/* For the row pass: clear, add blocks to trays, collect the trays, and finish. */

void lss_gram_clear(lss_gram *gram);

/** Sends a thread's sums to this tray, and not to the first. */
void lss_gram_use_tray(const lss_gram *gram, int thread, size_t tray);

/** Takes in a new block, whose cross-products are then added for each pair k >= l. */
void lss_gram_begin_block(const lss_gram *gram, int thread, const lss_block *block);
void lss_gram_add(const lss_gram *gram, int thread, size_t k, size_t l, const double *w);

/** Moves a tray's sums into `values`. */
void lss_gram_collect(lss_gram *gram, size_t tray);

/** Makes the dense square symmetric. */
void lss_gram_finish(lss_gram *gram);

#endif
