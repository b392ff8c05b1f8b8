/* Families of the form Y = mu + sigma Z, where the distribution of Z has up to two shape
 * parameters. */
#ifndef LSS_FAMILIES_LOCATION_SCALE_H
#define LSS_FAMILIES_LOCATION_SCALE_H

#include "families/continuous/definition.h"

/** The distribution of Z. Its parameters are the shapes, its jets are in (z, shapes), and its
 * information is that of the family's parameter k at mu = 0 and sigma = 1. */
typedef struct lss_standard {
    lss_definition definition;
    double start[2]; /**< Shapes to start from, with a finite variance. */
} lss_standard;

/* The variables of those jets, and their pairs. */
enum { Z, SHAPE, SECOND_SHAPE };
enum { Z_Z, Z_SHAPE, SHAPE_SHAPE };

/** The rows as the definition sees them: z, and the parameters from `first_shape` on. */
static inline lss_rows lss_standard_rows(const lss_rows *rows, size_t first_shape,
                                         const lss_definition *definition, const double *z)
{
    return (lss_rows){.count = rows->count,
                      .y = z,
                      .theta = rows->theta + first_shape,
                      .n_parameters = rows->n_parameters - first_shape,
                      .state = definition};
}

void lss_location_scale_log_density(const lss_rows *rows, double *out);
void lss_location_scale_derivatives(const lss_rows *rows, const lss_derivatives *out);
void lss_location_scale_information(const lss_rows *rows, size_t k, double *out);
void lss_location_scale_log_cdf(const lss_rows *rows, double *lower, double *upper);
void lss_location_scale_quantile(const lss_rows *rows, const double *p, double *out);
void lss_location_scale_draw(const lss_rows *rows, lss_generator *generator, double *out);
void lss_location_scale_moments(const lss_rows *rows, double *mean, double *variance);
void lss_location_scale_start(const lss_rows *rows, const double *weights, double *theta);

/** The support and every callback but `information`, for a definition that has none. */
#define LSS_LOCATION_SCALE_BUT_INFORMATION(standard)                                               \
    .lower = -INFINITY, .upper = INFINITY, .state = &(standard),                                   \
    .log_density = lss_location_scale_log_density, .derivatives = lss_location_scale_derivatives,  \
    .log_cdf = lss_location_scale_log_cdf, .quantile = lss_location_scale_quantile,                \
    .draw = lss_location_scale_draw, .moments = lss_location_scale_moments,                        \
    .start = lss_location_scale_start

#define LSS_LOCATION_SCALE(standard)                                                               \
    LSS_LOCATION_SCALE_BUT_INFORMATION(standard), .information = lss_location_scale_information

#endif
