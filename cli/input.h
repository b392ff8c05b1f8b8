/* The library's objects, set up with the job's options. The caller frees what is made, after a
 * failure too. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "job.h"

lss_status cli_open_reader(cli_job *job, const char *path, lss_reader **reader);

/** From the operands DATA FORMULA...: the specification, and the columns of DATA that it uses. */
lss_status cli_read_problem(cli_job *job, lss_spec **spec, lss_table **data);

/** From the first operand. */
lss_status cli_load_model(cli_job *job, lss_model **model);

lss_status cli_open_predictor(cli_job *job, const lss_model *model, lss_predictor **predictor);

#endif
