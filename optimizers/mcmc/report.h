/* What any sampler leaves in a result: its draws, and the summary's section on them. */
#ifndef LSS_OPTIMIZERS_REPORT_H
#define LSS_OPTIMIZERS_REPORT_H

#include "core/optimizer/result.h"
#include "optimizers/mcmc/pointwise.h"
#include "optimizers/mcmc/prior.h"
#include "optimizers/mcmc/schedule.h"

/** The columns of the draws' extras. The prior's sampled lambdas follow, in their order. */
enum lss_draw_column { LSS_DRAW_CHAIN, LSS_DRAW_ITERATION, LSS_DRAW_LOGLIK, LSS_DRAW_LAMBDAS };

/** Makes room for the draws, chain after chain, and fills in their chain and iteration. */
lss_status lss_report_begin(lss_result *result, const lss_schedule *schedule,
                            const lss_prior *prior, lss_error *err);

/** Records draw number `draw`, at which `state` has been evaluated, and returns the place for its
 *  lambdas. Threads may record different draws at once. */
double *lss_report_draw(const lss_result *result, size_t draw, const lss_state *state);

/** Adds the section "posterior" to the details, with DIC, WAIC, and R-hat and effective sample
 *  sizes for each term and lambda. Warns of poor mixing. A sampler may add to `section`. */
lss_status lss_report_finish(lss_result *result, const lss_schedule *schedule,
                             const lss_pointwise *pointwise, cJSON **section, lss_error *err);

#endif
