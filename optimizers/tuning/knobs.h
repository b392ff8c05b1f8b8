/* Which lasso-type terms share a lambda, and which lambdas the user has fixed. */
#ifndef LSS_OPTIMIZERS_KNOBS_H
#define LSS_OPTIMIZERS_KNOBS_H

#include "core/optimizer/problem.h"

#define LSS_NO_KNOB SIZE_MAX

/** Each way of sharing contains the one before. */
typedef enum lss_sharing { LSS_PER_MODEL, LSS_PER_PARAMETER, LSS_PER_TERM } lss_sharing;

/** A knob is a lambda that some terms share. */
typedef struct lss_knobs {
    lss_sharing sharing;
    size_t count;
    const char **names; /**< "lambda", "lambda.mu", or "lambda.mu." and a term's label. */
    size_t *of_term;    /**< Or LSS_NO_KNOB. */
    size_t *first_term; /**< Per knob. */
    /** From lss_knobs_init, per term: its lambda, NAN if it has a knob, or 0 if it has no penalty.
     */
    double *fixed;
} lss_knobs;

/** The knobs of the lambdas that are to be chosen, from the options "lambda" and "lambda-per". */
lss_status lss_knobs_init(lss_knobs *knobs, const lss_problem *problem, lss_arena *arena,
                          lss_error *err);

/** Knobs for the terms that are `included`. A failure shows in the arena. */
lss_knobs lss_knobs_make(const lss_design *design, const bool *included, lss_sharing sharing,
                         lss_arena *arena);

#endif
