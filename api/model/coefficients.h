/* The coefficients on the user's scale, in the order of the terms. */
#ifndef LSS_API_COEFFICIENTS_H
#define LSS_API_COEFFICIENTS_H

#include "api/model/uncertainty.h"

typedef struct lss_coefficient {
    const char *name;
    size_t term;
    lss_combination combination;
    bool aliased;
    /* Set by lss_coefficients_estimate; NAN where there is none. */
    double estimate, se;
    lss_interval interval;
} lss_coefficient;

typedef struct lss_coefficients {
    size_t count;
    lss_coefficient *items;
} lss_coefficients;

lss_status lss_coefficients_list(const lss_model *model, lss_arena *arena, lss_coefficients *list,
                                 lss_error *err);

/** Lists them with their estimates. Standard errors and intervals come from the draws if there are
 *  any, and are Wald's otherwise. Posterior draws give the estimate too. */
lss_status lss_coefficients_estimate(const lss_model *model, double level, lss_arena *arena,
                                     lss_coefficients *list, lss_error *err);

/** Refuses a level that is not strictly between 0 and 1. */
lss_status lss_check_level(double level, lss_error *err);

#endif
