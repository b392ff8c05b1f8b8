/* A family's likelihood written directly in its predictors, for its default links. That saves the
 * chain rule, and taking logs of exponentials. The general way in likelihood.c is its plain twin.
 */
#ifndef LSS_CORE_DIRECT_H
#define LSS_CORE_DIRECT_H

#include "core/family/likelihood.h"

typedef struct lss_direct {
    const lss_family *family; /**< The link of its first parameter is canonical. */
    /** As lss_likelihood_evaluate, for all parameters, with a response that is observed exactly.
     *  It may return false instead, and must unless every value is finite. */
    bool (*evaluate)(const lss_likelihood *likelihood, size_t count, const double *y,
                     unsigned want);
} lss_direct;

#endif
