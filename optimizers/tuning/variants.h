/* What is tuned beside lambda, from a short list of values: each alpha=c(...), and the kappa of
 * adaptive=pcr. Terms with the same list of alphas share one dial. */
#ifndef LSS_OPTIMIZERS_VARIANTS_H
#define LSS_OPTIMIZERS_VARIANTS_H

#include "optimizers/tuning/engine.h"

typedef struct lss_dial {
    const char
        *name; /**< "kappa", "alpha", or if there are several of those, with a term's name. */
    size_t count;
    const double *values;
    size_t position;
} lss_dial;

typedef struct lss_variants {
    size_t n_dials;
    lss_dial *dials;
    const lss_dial **of_term; /**< The dial of its alpha, or NULL. */
    const lss_dial *kappa;    /**< Or NULL. */
} lss_variants;

/** A failure shows in the arena. */
lss_variants lss_variants_make(const lss_design *design, lss_arena *arena);

/** Writes the dials' values, and the alphas that are fixed. */
void lss_variants_apply(const lss_variants *variants, const lss_design *design,
                        lss_setting *setting);

#endif
