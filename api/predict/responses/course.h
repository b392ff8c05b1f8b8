/* One subject's course under a model of its hazard: the predictors at some instants, and what its
 * history says of its own random effects b.
 *
 * Those are never taken from the fit, so a subject need not have been in it, and nothing later than
 * its history leaks in. Their posterior is taken as normal about its mode (Laplace's method). */
#ifndef LSS_API_COURSE_H
#define LSS_API_COURSE_H

#include "api/predict/predictor.h"
#include "core/design/personal.h"
#include "core/design/timeline.h"

/** Of a model's draws, so many evenly spaced ones are used. */
enum { LSS_COURSE_DRAWS = 200 };

typedef struct lss_course {
    lss_arena arena;
    const lss_model *model;
    lss_model version; /**< The model without draws, and with the amplitudes of one version. */
    lss_batch batch;
    lss_likelihood likelihood;
    lss_data_request request;
    lss_personal personal;
    double *priors; /**< The precision of each effect. */
    /** Version 0 is the point estimate, and the others are draws. */
    size_t n_versions;
    lss_range predictive; /**< The versions that a prediction is the mean over. */
    double *mode;         /**< Of b. */
    double *factor;       /**< L, where L L' is the precision of b. */
    double *gradient, *trial;

    /* The subject in hand. */
    lss_arena scratch;
    lss_timeline timeline;
    lss_data data;
    size_t n_past;  /**< The first instants, which are its history. */
    double *eta;    /**< [version][parameter][instant], without b. */
    double *loglik; /**< Per instant. */
} lss_course;

/** Free the course whatever the result. It points into itself, so it is not copied. */
lss_status lss_course_init(lss_course *course, const lss_predictor *predictor, lss_error *err);
void lss_course_free(lss_course *course);

/** Takes a subject's history up to its exit, followed by instants at which to ask the hazard. */
lss_status lss_course_load(lss_course *course, const lss_table *table, const lss_subject *subject,
                           lss_numbers times, lss_error *err);

/** Sets `mode` and `factor`, and returns the log-likelihood of the history, with b integrated out.
 *  It is NAN if the history is impossible. */
double lss_course_condition(lss_course *course, size_t version);

/** Evaluates course->likelihood on at most LSS_BLOCK instants, with the effects b. */
void lss_course_evaluate_block(lss_course *course, size_t version, const double *b,
                               lss_range instants, unsigned want);

/** Sets `loglik` at these instants. After the history, that is the log hazard. */
void lss_course_evaluate(lss_course *course, size_t version, const double *b, lss_range instants);

/** The block of these instants that starts at `first`. */
static inline lss_range lss_block_at(lss_range instants, size_t first)
{
    return (lss_range){first, first + lss_block_rows(instants.end, first)};
}

#endif
