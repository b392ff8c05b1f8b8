/* What is to be fitted, and how. A fold or a bootstrap sample is a copy with other weights. */
#ifndef LSS_CORE_PROBLEM_H
#define LSS_CORE_PROBLEM_H

#include "core/design/design.h"
#include "core/optimizer/criterion.h"

typedef struct lss_problem {
    const lss_design *design;
    const lss_data *data;
    const double *weights; /**< Per row; they stand in for the frame's. */
    double n;              /**< The sample size, for criteria. */
    const lss_options *options;
    const lss_monitor *monitor;
    lss_warnings *warnings; /**< Or NULL. */

    lss_criterion criterion;
    bool exact;       /**< Otherwise lasso-type penalties are smoothed by lqa_c. */
    bool df_by_trace; /**< With the LQA matrices, rather than by counting clusters. */
    double lqa_c;
    size_t max_iterations;
    uint64_t seed;
} lss_problem;

/** The options that lss_problem_init reads, ended by NULL. */
extern const char *const lss_problem_options[];

/** Takes all the rows, and reads the options. The caller sets `monitor` and `warnings`. */
lss_status lss_problem_init(lss_problem *problem, const lss_design *design, const lss_data *data,
                            const lss_options *options, lss_error *err);

/** Whether the log-likelihood must be divided by a Pearson dispersion before it is weighed against
 *  degrees of freedom: for a quasi-likelihood, and for GCV where no parameter measures the
 *  spread. */
bool lss_problem_needs_dispersion(const lss_problem *problem);

/** Whether a link stretches its parameter's bounded range over the whole line, as the log does. The
 *  predictor then has no unit, and an end of the range lies at infinity. */
bool lss_parameter_is_stretched(const lss_distribution *distribution, size_t k);

#endif
