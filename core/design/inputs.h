/* The columns that a design reads, and its variables on a single row. */
#ifndef LSS_CORE_INPUTS_H
#define LSS_CORE_INPUTS_H

#include "core/design/design.h"

typedef struct lss_inputs {
    size_t n_covariates; /**< The first names: those that the terms read. */
    size_t count;        /**< The others are the response's and the weights. */
    const char **names;
    const lss_input_summary *summaries; /**< One per covariate. */
    const lss_values *values;           /**< The last row's: a frame of one row. */
    struct lss_inputs_plan *plan;
} lss_inputs;

/** Allocates in `arena` alone. The design must outlive the inputs. */
lss_status lss_inputs_init(lss_inputs *inputs, const lss_design *design, lss_arena *arena,
                           lss_error *err);

/** Fills `values` without allocating. Covariate j is texts[j] where `texts` and that entry are not
 *  NULL, and numbers[j] otherwise. `complete` is false for a row that would be dropped. */
lss_status lss_inputs_evaluate(lss_inputs *inputs, const double *numbers, const char *const *texts,
                               const lss_data_request *request, bool *complete, lss_error *err);

#endif
