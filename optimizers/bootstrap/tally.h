/* How often the samples keep each lasso-type term and effect, and fuse each pair. */
#ifndef LSS_OPTIMIZERS_TALLY_H
#define LSS_OPTIMIZERS_TALLY_H

#include "core/design/design.h"

/** A term lists no more effects, and no more pairs, than this: the most frequent ones. */
enum { LSS_MOST_TALLIED = 500 };

typedef struct lss_tally {
    const lss_design *design;
    size_t *terms;   /**< Samples in which each term is not 0, */
    size_t *effects; /**< each coefficient is not 0, */
    size_t **pairs;  /**< and each contrast of a term is 0. */
} lss_tally;

/** A failure shows in the arena. */
lss_tally lss_tally_make(const lss_design *design, lss_arena *arena);

/** Counts a sample. Several threads may do so at once. */
void lss_tally_add(const lss_tally *tally, const double *beta);

/** Adds the tables "terms", "effects" and "pairs", as far as they have rows. */
lss_status lss_tally_describe(const lss_tally *tally, size_t n_samples, lss_json_writer *out,
                              cJSON *section, lss_error *err);

#endif
