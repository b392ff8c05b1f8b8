/* A subject's survival S(t) = exp(-H(t)) and hazard, given that it is alive at a start.
 *
 * H is summed by the midpoint rule between knots, which crowd towards the start, and is linear
 * between them. Where the parameters or the subject's effects are uncertain, there is a sample of
 * curves. The estimate is then their mean survival, and the hazard that belongs to that. */
#ifndef LSS_API_CURVES_H
#define LSS_API_CURVES_H

#include "api/predict/responses/course.h"

enum { LSS_ESTIMATE, LSS_LOWER, LSS_UPPER, LSS_N_BOUNDS };

typedef struct lss_curves {
    lss_course course;
    lss_numbers times; /**< Where the hazard is wanted. Each is a knot, unless it is too early. */
    double level;      /**< Of the bounds, or NAN for none. */
    lss_covariance_index covariance;

    size_t n_knots, n_samples;
    double *knots;
    double *cumulative[LSS_N_BOUNDS]; /**< H at each knot. */
    double *hazard[LSS_N_BOUNDS];     /**< At each of the times. */
    double *samples; /**< Each has `stride` values: H at the knots, and then the hazards. */
    size_t stride;

    double *instants, *across;
    lss_combination combination;
} lss_curves;

/** Free curves->course whatever the result. */
lss_status lss_curves_init(lss_curves *curves, const lss_predictor *predictor, lss_numbers times,
                           double level, lss_error *err);

/** For a subject whose history is known up to its exit, which is the start. */
lss_status lss_curves_find(lss_curves *curves, const lss_table *table, const lss_subject *subject,
                           lss_error *err);

/** The first knot that is not before a time, or the last. */
size_t lss_curves_knot(const lss_curves *curves, double time);

/** When a cumulative hazard reaches a value; NAN if not within the follow-up of the fit. */
double lss_curves_invert(const lss_curves *curves, const double *cumulative, double value);

#endif
