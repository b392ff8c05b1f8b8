/* The state of tuning, which tuning.c drives. */
#ifndef LSS_OPTIMIZERS_TUNER_H
#define LSS_OPTIMIZERS_TUNER_H

#include "optimizers/tuning/judge.h"
#include "optimizers/tuning/knobs.h"
#include "optimizers/tuning/variants.h"

/** A point of the path. */
typedef struct lss_point {
    double *lambdas;   /**< Per term. */
    size_t *positions; /**< Per dial. */
    double size;       /**< The sum of the logs of the lambdas that are tuned. */
    double df;
    lss_grade grade; /**< Its criterion is INFINITY if it must not win. */
} lss_point;

typedef struct lss_tuner {
    lss_arena arena;
    const lss_problem *problem;
    lss_result *result; /**< Or NULL. */
    lss_judge judge;
    lss_setting setting;

    bool *is_tuned; /**< Per term: its lasso-type lambda is to be chosen. */
    size_t n_tuned;
    lss_sharing sharing;
    lss_variants variants;
    size_t grid; /**< As in lss_search, like the next. */
    double deepest;
    double ratio; /**< Of the lower end of a range to the upper. */
    bool is_wide;

    lss_knobs columns; /**< The lambdas that the path shows. */
    size_t n_points, best;
    lss_point *points;
    lss_fit best_fit; /**< Before any refit. */
    double *leading, *amplitudes;
} lss_tuner;

/* record.c */

lss_status lss_record_init(lss_tuner *tuner, lss_error *err);

/** Starts the path afresh. */
lss_status lss_record_clear(lss_tuner *tuner, lss_error *err);

/** Adds the setting that was just graded. */
lss_status lss_record_point(lss_tuner *tuner, lss_grade grade, lss_error *err);

/** Takes the setting to the best point, or with `one_se` to the largest lambdas within one standard
 *  error of it, and marks that point as the chosen one. */
void lss_record_choose(lss_tuner *tuner, bool one_se);

/* lambdas.c */

/** Searches the lasso-type lambdas with the rest of the setting held, and records every point. */
lss_status lss_tune_lambdas(lss_tuner *tuner, lss_error *err);

/** Takes the judge's dispersion from the richest fit that leaves half of the rows' df. */
lss_status lss_start_dispersion(lss_tuner *tuner, lss_error *err);

/* smoothness.c */

/** Chooses the quadratic penalties' lambdas with the rest of the setting held, and leaves the final
 *  fit there. */
lss_status lss_tune_smoothness(lss_tuner *tuner, lss_grade *grade, lss_error *err);

#endif
