/* The loss of a fit on rows that it has not seen. */
#ifndef LSS_OPTIMIZERS_LOSS_H
#define LSS_OPTIMIZERS_LOSS_H

#include "core/family/likelihood.h"
#include "core/rowpass/block.h"

typedef enum lss_loss_kind {
    LSS_LOSS_DEVIANCE,         /**< -2 log density. */
    LSS_LOSS_MISCLASSIFICATION /**< Trials whose outcome was not the most probable one. */
} lss_loss_kind;

/** Weighted sums over the units. */
typedef struct lss_loss {
    double sum; /**< INFINITY if a row is impossible under the fit. */
    double squares, n;
} lss_loss;

/** One thread's workspace. */
typedef struct lss_scorer {
    const lss_data *data;
    lss_loss_kind kind;
    lss_block block;
    lss_likelihood likelihood;
} lss_scorer;

/** Reads the option "cv-loss". `data` is borrowed. */
lss_status lss_scorer_init(lss_scorer *scorer, const lss_design *design, const lss_data *data,
                           const lss_options *options, lss_arena *arena, lss_error *err);

/** `amplitudes` are as lss_amplitudes_of gives them, with 1 for an offset. It allocates nothing. */
lss_loss lss_scorer_loss(lss_scorer *scorer, const double *amplitudes);

#endif
