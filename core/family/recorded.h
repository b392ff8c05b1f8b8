/* The law of one recorded value: the family's law, first conditioned on the window of truncation,
 * and then with whatever lies beyond a limit of censoring moved to that limit. */
#ifndef LSS_CORE_RECORDED_H
#define LSS_CORE_RECORDED_H

#include "core/family/distribution.h"
#include "core/family/law.h"

typedef struct lss_recorded {
    const lss_distribution *distribution;
    lss_law law;
    bool truncated;
    lss_tails at_low, at_high; /**< Of the family's law, at the ends of the window. */
    double log_window;         /**< The log of the window's probability. */
} lss_recorded;

/** Takes row i of `rows`. Returns false if a parameter is out of range or the window is empty. */
bool lss_recorded_init(lss_recorded *recorded, const lss_distribution *distribution,
                       const lss_rows *rows, size_t i);

lss_tails lss_recorded_tails(lss_recorded *recorded, double y);
lss_tails lss_recorded_tails_before(lss_recorded *recorded, double y);
double lss_recorded_quantile(lss_recorded *recorded, lss_tails target);

#endif
