/* A definition describes a distribution of up to three parameters, one row at a time. A family
 * names one as its state and takes its callbacks from here. location_scale.h and box_cox.h instead
 * build a family around the definition of a standardised variable. */
#ifndef LSS_FAMILIES_DEFINITION_H
#define LSS_FAMILIES_DEFINITION_H

#include "core/numeric/jet.h"
#include "families/continuous/continuous.h"

#include <stdbool.h>

typedef struct lss_moments {
    double mean, variance;
} lss_moments;

typedef struct lss_definition {
    /** Jets in the parameters. It takes a block, for the sake of the vector functions. */
    void (*log_density)(const lss_rows *rows, lss_jet *out);
    double (*information)(const double *theta, size_t k);
    lss_tails (*tails)(const double *theta, double y);
    double (*quantile)(const double *theta, double p);
    double (*draw)(const double *theta, lss_generator *generator); /**< NULL: by inversion. */
    lss_moments (*moments)(const double *theta);
} lss_definition;

/** Whether row i has the parameters of the row before, so that work on them can be reused. */
static inline bool lss_row_repeats(const lss_rows *rows, size_t i)
{
    bool same = i > 0;
    for (size_t k = 0; k < rows->n_parameters && same; k++)
        same = rows->theta[k][i] == rows->theta[k][i - 1];
    return same;
}

/** The log density at a single point. */
double lss_definition_log_density_at(const lss_definition *definition, size_t n_parameters,
                                     const double *theta, double y);
double lss_definition_draw_one(const lss_definition *definition, const double *theta,
                               lss_generator *generator);

/** A distribution of positive values whose quantiles must be searched for. */
typedef struct lss_positive_search {
    void (*log_density)(const lss_rows *rows, lss_jet *out);
    lss_tails (*tails)(const double *theta, double y);
    size_t n_parameters;
    const double *theta;
} lss_positive_search;

/** `guess` and `spread` are a rough quantile and standard deviation of log y. */
double lss_positive_quantile(const lss_positive_search *search, double p, double guess,
                             double spread);

void lss_definition_log_density(const lss_rows *rows, double *out);
void lss_definition_derivatives(const lss_rows *rows, const lss_derivatives *out);
void lss_definition_information(const lss_rows *rows, size_t k, double *out);
void lss_definition_log_cdf(const lss_rows *rows, double *lower, double *upper);
void lss_definition_quantile(const lss_rows *rows, const double *p, double *out);
void lss_definition_draw(const lss_rows *rows, lss_generator *generator, double *out);
void lss_definition_moments(const lss_rows *rows, double *mean, double *variance);

/** Every callback of a family's table but `start`. */
#define LSS_FROM_DEFINITION(definition)                                                            \
    .state = &(definition), .log_density = lss_definition_log_density,                             \
    .derivatives = lss_definition_derivatives, .information = lss_definition_information,          \
    .log_cdf = lss_definition_log_cdf, .quantile = lss_definition_quantile,                        \
    .draw = lss_definition_draw, .moments = lss_definition_moments

#endif
