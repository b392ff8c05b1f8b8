/* Which lasso-type terms share a lambda, and which lambdas the user has fixed. */
#ifndef LSS_OPTIMIZERS_KNOBS_H
#define LSS_OPTIMIZERS_KNOBS_H

#include "core/optimizer/fit.h"

#define LSS_NO_KNOB SIZE_MAX

/** A knob is a lambda that is still to be chosen. */
typedef struct lss_knobs {
    size_t count;
    const char **names; /**< "lambda", "lambda.mu", or "lambda.mu." and a term's label. */
    size_t *of_term;    /**< Or LSS_NO_KNOB. */
} lss_knobs;

/** Reads "lambda" and "lambda-per", and writes the fixed lambdas into `fit`. */
lss_status lss_knobs_init(lss_knobs *knobs, const lss_problem *problem, lss_fit *fit,
                          lss_arena *arena, lss_error *err);

/** Gives each term the lambda of its knob. */
void lss_knobs_turn(const lss_knobs *knobs, const double *lambdas, const lss_design *design,
                    lss_fit *fit);

#endif
