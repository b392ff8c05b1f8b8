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

#endif
