/* The families and links that outside samplers get, in their own spelling. */
#ifndef LSS_OUTSIDE_LAWS_H
#define LSS_OUTSIDE_LAWS_H

#include "core/family/distribution.h"

enum { LSS_LAW_PARAMETERS = 3 };

/** A function of the predictor: the text before it and after it. */
typedef struct lss_wrapping {
    const char *before, *after;
} lss_wrapping;

/** In a density, @ stands for the number of the row. */
typedef struct lss_outside_law {
    const char *family;
    const char *jags, *stan;
    const char *parameters[LSS_LAW_PARAMETERS];
    lss_wrapping jags_links[LSS_LAW_PARAMETERS], stan_links[LSS_LAW_PARAMETERS];
} lss_outside_law;

/** Refuses, by name, what it has no spelling for. */
lss_status lss_outside_law_find(lss_outside_law *law, const lss_distribution *distribution,
                                lss_error *err);

#endif
