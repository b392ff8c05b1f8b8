/* Linear combinations c'a of the amplitudes, and how well they are known: from the covariance, or
 * from draws. A coefficient on the user's scale is one, and so is a row's predictor. */
#ifndef LSS_API_UNCERTAINTY_H
#define LSS_API_UNCERTAINTY_H

#include "api/model/model.h"

typedef struct lss_combination {
    size_t count;
    size_t *columns;
    double *weights;
} lss_combination;

double lss_combination_value(const lss_combination *c, const double *amplitudes);

/** Its value in each of the model's draws. */
void lss_combination_draws(const lss_combination *c, const lss_model *model, double *values);

/** Finds the entries of a covariance matrix V. It can be shared between threads. */
typedef struct lss_covariance_index {
    const lss_covariance *covariance;
    size_t *dense;     /**< Per amplitude: 1 + its place in the dense part, or 0. */
    size_t *first;     /**< Per amplitude, and one more: where its row starts in `sorted`. */
    lss_entry *sorted; /**< The other entries, in both triangles, by row and column. */
} lss_covariance_index;

lss_status lss_covariance_index_init(lss_covariance_index *index, const lss_model *model,
                                     lss_arena *arena, lss_error *err);

/** a'Vb, or NAN if V is not known. Cost: the product of their lengths. */
double lss_covariance_between(const lss_covariance_index *index, const lss_combination *a,
                              const lss_combination *b);

typedef struct lss_interval {
    double lower, upper;
} lss_interval;

/** The z for which [-z, z] has normal probability `level`. */
double lss_critical_value(double level);

/* Summaries of draws. They pass over NAN. */
double lss_draws_mean(size_t count, const double *values);
double lss_draws_deviation(size_t count, const double *values);
/** The equal-tailed interval, interpolating between order statistics. Reorders `values`. */
lss_interval lss_draws_interval(size_t count, double *values, double level);

#endif
