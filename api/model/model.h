/* The inside of a model. */
#ifndef LSS_API_MODEL_H
#define LSS_API_MODEL_H

#include "core/design/design.h"
#include "core/optimizer/result.h"

#include <lss/model.h>

/** Allocated with calloc. lss_model_free releases all its parts, however far they were built. */
struct lss_model {
    const lss_context *context;
    lss_design design;
    lss_result result;
    lss_warnings warnings;
};

/** Adds the fields of a model file to `document`. */
void lss_model_to_json(const lss_model *model, lss_json_writer *out, cJSON *document);
lss_status lss_model_from_json(const lss_context *context, const cJSON *document, lss_model **model,
                               lss_error *err);

/** The fields that mark a document as a model file of a format that this release reads. */
void lss_model_add_format(lss_json_writer *out, cJSON *document);
lss_status lss_model_check_format(const cJSON *document, lss_error *err);

/** Parses a model file of either kind. The caller deletes the document. */
lss_status lss_model_read_file(const char *path, cJSON **document, lss_error *err);

/** The estimates' part of a model file. Loading checks every size and index against `design`. */
void lss_estimates_save(const lss_result *result, const lss_design *design, lss_json_writer *out,
                        cJSON *object);
lss_status lss_estimates_load(lss_result *result, const lss_design *design, const cJSON *object,
                              lss_error *err);

static inline const char *lss_parameter_name(const lss_design *design, size_t parameter)
{
    return design->distribution.family.parameters[parameter].name;
}

/** Whether the model has draws of either kind. */
static inline bool lss_model_has_draws(const lss_model *model)
{
    return model->result.draws.kind != LSS_DRAWS_NONE && model->result.draws.extras.n_rows > 0;
}

static inline bool lss_model_is_posterior(const lss_model *model)
{
    return lss_model_has_draws(model) && model->result.draws.kind == LSS_DRAWS_POSTERIOR;
}

/** Ends the making of a result table: after a failure, its own included, it is freed. */
lss_status lss_hand_over(lss_status status, lss_table **table, lss_error *err);

#endif
