/* The steps from a table to a design's data: the rows that can be used, and the variables' values
 * on them. */
#ifndef LSS_CORE_INTAKE_H
#define LSS_CORE_INTAKE_H

#include "core/design/build.h"
#include "core/frame/binding.h"

/** Start with the first four members. */
typedef struct lss_intake {
    const lss_design *design;
    const lss_data_request *request;
    lss_data *data;
    lss_error *err;
    lss_binding binding;
    bool *is_needed; /**< Per variable, like the next. */
    lss_values *values;
    const double *weights; /**< Of all the table's rows; or NULL. */
    size_t n_weightless;
} lss_intake;

/** Starts the data afresh, with no column bound. */
lss_status lss_intake_open(lss_intake *in, const lss_table *table);

/** Binds every column that is needed, and marks the rows to leave out. */
lss_status lss_intake_bind(lss_intake *in, bool needs_weights);

/** Selects the rows, and reads the variables that are needed. */
lss_status lss_intake_read(lss_intake *in);

/** Selects the training rows, of which there must be some, and lets the response learn. */
lss_status lss_intake_select_training(lss_intake *in, lss_design *design);

/** Reads the variables, which learn from the rows. These stem from `n_rows` rows of the user's. */
lss_status lss_intake_learn(lss_intake *in, lss_design *design, size_t n_rows);

#endif
