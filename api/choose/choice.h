/* A contest between families: candidates.c enters them, choose.c fits them, ranking.c judges. */
#ifndef LSS_API_CHOICE_H
#define LSS_API_CHOICE_H

#include "api/context.h"
#include "api/model/model.h"
#include "core/optimizer/criterion.h"

#include <lss/choose.h>

/** One fit: on all rows, or without one fold. */
typedef struct lss_trial {
    lss_status status;
    lss_error failure;
    bool converged;
    double held_out_deviance;
} lss_trial;

typedef struct lss_candidate {
    const lss_family *family;
    lss_spec *spec;
    lss_model *model;
    lss_trial *trials; /**< On all rows, then one for each fold. */
} lss_candidate;

typedef struct lss_choice {
    lss_arena arena;
    const lss_context *context;
    const lss_spec *spec;
    const lss_table *table;
    lss_warnings warnings;
    lss_criterion criterion;
    size_t n_folds; /**< 0 for an information criterion. */
    size_t *folds;  /**< Of each row. */
    size_t count;
    lss_candidate *candidates;
} lss_choice;

/** Sets the candidates with their specifications, from the names or for NULL from the response. */
lss_status lss_choice_enter(lss_choice *choice, const char *names, lss_error *err);

/** The specification for one family. Free it whatever the result. */
lss_status lss_choice_specify(const lss_choice *choice, const lss_family *family, lss_spec **spec,
                              lss_error *err);

/** Fails if a formula is for a parameter that no family has. */
lss_status lss_choice_check_formulas(const lss_choice *choice, lss_error *err);

/** Sets the folds, from the options "seed" and "cv-group". */
lss_status lss_choice_deal_folds(lss_choice *choice, lss_error *err);

/** Makes the ranking, and hands over the winner's model. */
lss_status lss_choice_rank(lss_choice *choice, lss_table **ranking, lss_model **best,
                           lss_error *err);

#endif
