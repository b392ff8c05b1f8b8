/* The law of one row of a family, before censoring and truncation. Each function uses the family's
 * callback if there is one, and works from the log density otherwise. None allocates. */
#ifndef LSS_CORE_LAW_H
#define LSS_CORE_LAW_H

#include "core/base/limits.h"
#include "core/numeric/special.h"

#include <lss/family.h>

#include <stdbool.h>

/** The last numerical tails, from which those at a point nearby are a short integral away. */
typedef struct lss_tail_memory {
    bool enabled;         /**< Set it only if `theta` will not change. */
    double cut;           /**< Where they were found. */
    double reach;         /**< How far away they are of use; 0 at first. */
    bool upward;          /**< Which of the two `tail` is. */
    double tail, largest; /**< Logs. Errors are relative to the largest since a fresh start. */
} lss_tail_memory;

/** It points into itself, so it is not copied. `theta` may be changed between calls. */
typedef struct lss_law {
    const lss_family *family;
    lss_rows row;
    double y, trials;
    double lower, upper; /**< The support in this row. */
    lss_tail_memory memory;
    double theta[LSS_MAX_PARAMETERS];
    const double *theta_places[LSS_MAX_PARAMETERS], *column_places[LSS_MAX_PARAMETERS];
} lss_law;

/** Takes row i of `rows`. Returns whether its parameters and trials are in range. */
bool lss_law_init(lss_law *law, const lss_family *family, const lss_rows *rows, size_t i);

static inline bool lss_law_is_discrete(const lss_law *law)
{
    return law->family->flags & LSS_DISCRETE;
}

bool lss_family_allows_trials(const lss_family *family, double trials);

/** Whether y is in the support, for a row with so many trials. */
bool lss_family_allows(const lss_family *family, double y, double trials);

/** Whether a value in the support has a probability of its own, rather than a density. */
bool lss_family_has_mass(const lss_family *family, double y);

/** Some value strictly between the two, either of which may be infinite. */
double lss_inner_value(double lower, double upper);

/** Some value in the support, whatever the number of trials. */
double lss_family_inner_value(const lss_family *family);

/* These take any y that is not NaN. */
double lss_law_log_density(lss_law *law, double y);
lss_tails lss_law_tails(lss_law *law, double y);
/** log P(Y < y) and log P(Y >= y). */
lss_tails lss_law_tails_before(lss_law *law, double y);

/** log P(low < Y <= high). */
double lss_law_log_between(lss_law *law, double low, double high);

/** The log of the probability between two points, from the tails at each. */
double lss_tails_between(lss_tails low, lss_tails high);

/** The least y whose tails reach `target`. Cost without a callback: about 10 CDFs. */
double lss_law_quantile(lss_law *law, lss_tails target);

#endif
