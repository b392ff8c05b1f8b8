/* The inside of a specification. */
#ifndef LSS_API_SPEC_H
#define LSS_API_SPEC_H

#include "core/base/options.h"
#include "core/optimizer/optimizer.h"

#include <lss/fit.h>

struct lss_spec {
    lss_arena arena;
    size_t n_formulas;
    const char **formulas;
    lss_options options;
};

/** The engines that the options name. `sampler` may come out NULL. An option of an engine that is
 *  not in use is an error. */
lss_status lss_spec_engines(const lss_problem *problem, const lss_optimizer **optimizer,
                            const lss_sampler **sampler, lss_error *err);

#endif
