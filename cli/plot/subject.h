/* What pictures and reports are made of: one model, its summary, and perhaps data. */
#ifndef CLI_SUBJECT_H
#define CLI_SUBJECT_H

#include "svg/axis.h"

#include <cjson/cJSON.h>

typedef struct cli_subject {
    cli_job *job;
    const lss_model *model;
    const lss_table *data; /**< NULL if there is none. */
    cJSON *summary;
    double level; /**< Of bands and intervals. */
    cli_pool pool;

    /* Made when first needed, and shared by several kinds of picture. */
    lss_table *path, *residuals, *centiles;
    size_t n_covariates; /**< The first columns of `centiles`. */

    lss_groups *own_models;
    lss_table *own_data;
} cli_subject;

/** Borrows the model and the data. Call cli_subject_close whatever the outcome. */
lss_status cli_subject_open(cli_subject *subject, cli_job *job, const lss_model *model,
                            const lss_table *data);

/** From the operands MODEL [DATA]. With --group it takes that group's model and rows. */
lss_status cli_subject_load(cli_subject *subject, cli_job *job);

void cli_subject_close(cli_subject *subject);

/** A predictor with the job's values for these options, whose list ends with NULL. */
lss_status cli_subject_predictor(cli_subject *subject, const char *const *options,
                                 lss_predictor **predictor);

/** Makes `residuals`, with the columns z, pit and y, from the data. */
lss_status cli_need_residuals(cli_subject *subject);

/** "BIC" for bic, and "CV" for cv:10. */
const char *cli_criterion_name(cli_subject *subject);

/** Whether --parameter and --term, where given, admit this entry of the summary's terms. */
bool cli_term_is_wanted(const cli_subject *subject, const cJSON *term);

/** "mu: s(x)". */
const char *cli_term_title(cli_subject *subject, const cJSON *term);

/** A parameter on the scale of its predictor: "mu", or "log(sigma)". */
const char *cli_linked_name(cli_subject *subject, const char *parameter);

/** Members of the summary. What is absent is NULL, "" or NaN. */
const cJSON *cli_member(const cJSON *object, const char *key);
const char *cli_text_in(const cJSON *object, const char *key);
double cli_number_in(const cJSON *object, const char *key);
bool cli_text_is(const cJSON *object, const char *key, const char *text);

/** The numeric column of that name, or NULL. The table may be NULL. */
const double *cli_column(const lss_table *table, const char *name);

/** An axis with a numeric column's name and range. */
cli_axis cli_column_axis(const lss_table *table, size_t column);

/** A field of a text or numeric column, as text. */
const char *cli_field(const lss_table *table, size_t column, size_t row, cli_pool *pool);

#endif
