/* The library's objects, set up with the job's options. The caller frees what is made, after a
 * failure too. */
#ifndef CLI_INPUT_H
#define CLI_INPUT_H

#include "job.h"

lss_status cli_open_reader(cli_job *job, const char *path, lss_reader **reader);

/** From the operands DATA FORMULA...: the specification, and the columns of DATA that it uses. */
lss_status cli_read_problem(cli_job *job, lss_spec **spec, lss_table **data);

/** From the first operand: one model, or one for each group. */
lss_status cli_load_models(cli_job *job, lss_groups **models);

/** The single model, or the one that --group names. It belongs to `models`. */
lss_status cli_one_model(cli_job *job, const lss_groups *models, const lss_model **model);

lss_status cli_open_predictor(cli_job *job, const lss_model *model, lss_predictor **predictor);
lss_status cli_open_router(cli_job *job, const lss_groups *models, lss_router **router);

#endif
