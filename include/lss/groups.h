/* One model for each group of rows, such as each station or gene, kept together in one file. */
#ifndef LSS_GROUPS_H
#define LSS_GROUPS_H

#include <lss/fit.h>
#include <lss/predict.h>

/** Like a model, it never changes. It may also be a single model for all rows, which then behaves
 *  just as it would alone, so that one path through a program serves both. */
typedef struct lss_groups lss_groups;

/** Fits a model for each value of the column `by`, in parallel, or a single model if `by` is NULL.
 *  A group that cannot be fitted gets a warning and no model; the call fails if none can. */
LSS_API lss_status lss_groups_fit(const lss_context *context, const lss_spec *spec,
                                  const lss_table *table, const char *by, lss_groups **groups,
                                  lss_error *err);
LSS_API void lss_groups_free(lss_groups *groups);

/** Tells a reader to keep only the columns that such a fit uses. */
LSS_API lss_status lss_groups_select_columns(const lss_spec *spec, const char *by,
                                             lss_reader *reader, lss_error *err);

LSS_API lss_status lss_groups_save(const lss_groups *groups, const char *path, lss_error *err);
/** Also reads the file of a single model. */
LSS_API lss_status lss_groups_load(const lss_context *context, const char *path,
                                   lss_groups **groups, lss_error *err);

/** Groups are in the order of their values. A single model is one group, whose name is NULL. */
LSS_API size_t lss_groups_count(const lss_groups *groups);
LSS_API const char *lss_groups_name(const lss_groups *groups, size_t group);

/** The model of the group of that name, owned by `groups`. NULL asks for the single model. Fails
 *  with the reason if the group could not be fitted. */
LSS_API lss_status lss_groups_model(const lss_groups *groups, const char *name,
                                    const lss_model **model, lss_error *err);

/** A new table of the rows that belong to the group of that name. Fails if there are none. */
LSS_API lss_status lss_groups_rows(const lss_groups *groups, const char *name,
                                   const lss_table *table, lss_table **rows, lss_error *err);

/** Whether every model that there is has converged. */
LSS_API bool lss_groups_converged(const lss_groups *groups);

/** An overview and each model's summary, to be released with lss_text_free. */
LSS_API lss_status lss_groups_summary(const lss_groups *groups, lss_summary_format format,
                                      char **text, lss_error *err);

/** Makes a new table from one model, which the caller of the callback frees. */
typedef lss_status lss_tabulate_callback(void *user, const lss_model *model, lss_table **table,
                                         lss_error *err);

/** Stacks a table from each model, such as its coefficients, behind a column of group names. */
LSS_API lss_status lss_groups_tabulate(const lss_groups *groups, lss_tabulate_callback *tabulate,
                                       void *user, lss_table **table, lss_error *err);

/** Applies its group's model to each row. A row whose group is a gap or has no model gets empty
 *  fields. A new group is an error, unless the option "unseen" is "empty". The functions mirror
 *  those of <lss/predict.h>. */
typedef struct lss_router lss_router;

LSS_API lss_status lss_router_create(const lss_groups *groups, lss_router **router, lss_error *err);
LSS_API void lss_router_free(lss_router *router);
LSS_API lss_status lss_router_set(lss_router *router, const char *option, const char *value,
                                  lss_error *err);
LSS_API lss_status lss_router_select_columns(const lss_router *router, lss_reader *reader,
                                             lss_error *err);
LSS_API lss_status lss_router_predict(lss_router *router, const lss_table *data, lss_table **result,
                                      lss_error *err);
LSS_API lss_status lss_router_residuals(lss_router *router, const lss_table *data,
                                        lss_table **result, lss_error *err);
LSS_API lss_status lss_router_simulate(lss_router *router, const lss_table *data,
                                       lss_table **result, lss_error *err);
/** The scores of all groups' rows together. */
LSS_API lss_status lss_router_score(lss_router *router, const lss_table *data, lss_table **result,
                                    lss_error *err);

#endif
