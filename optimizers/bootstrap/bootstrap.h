/* The bootstrap: the whole estimation, with its adaptive weights and its choice of lambda, is
 * repeated on units that are drawn with replacement. */
#ifndef LSS_OPTIMIZERS_BOOTSTRAP_H
#define LSS_OPTIMIZERS_BOOTSTRAP_H

#include "core/optimizer/optimizer.h"

/** Reads the option "bootstrap": the number of samples, or 0. */
lss_status lss_bootstrap_read(const lss_problem *problem, size_t *n_samples, lss_error *err);

/** Adds draws and details to the complete result of `fit`. Sample i depends on the seed and on i
 *  alone. One that cannot be fitted is left out, with a warning. */
lss_status lss_bootstrap(const lss_problem *problem, const lss_optimizer *optimizer,
                         const lss_fit *fit, size_t n_samples, lss_result *result, lss_error *err);

#endif
