/* The criteria that choose lambda. Each is on the scale of -2 loglik, and lower is better. */
#ifndef LSS_CORE_CRITERION_H
#define LSS_CORE_CRITERION_H

#include "core/base/error.h"

#include <stdbool.h>
#include <stddef.h>

typedef enum lss_criterion_kind {
    LSS_BIC,
    LSS_AIC,
    LSS_AICC,
    LSS_GAIC,
    LSS_GCV,
    LSS_REML,
    LSS_CROSS_VALIDATION,
    LSS_VALIDATION
} lss_criterion_kind;

typedef struct lss_criterion {
    lss_criterion_kind kind;
    const char *text; /**< As it was given; borrowed. */
    double k;         /**< GAIC's price of a degree of freedom, or the number of folds. */
    const char *file; /**< Of validation rows; part of `text`. */
} lss_criterion;

/** Reads bic, aic, aicc, gaic:K, gcv, reml, cv:K or validation:FILE. */
lss_status lss_criterion_parse(const char *text, lss_criterion *criterion, lss_error *err);

/** What the criterion adds to -2 loglik. GCV adds -2 n log(1 - df / n), which makes it n times the
 *  log of the classical score for a normal response. REML has no such price and takes BIC's.
 *  Criteria on held-out rows take AIC's, which they estimate. */
double lss_criterion_price(const lss_criterion *criterion, double n, double df);

#endif
