/* A subject's log-likelihood, with h the hazard and f the density of the marker, is
 *
 *     [event] log h(exit) - integral of h(t) from entry to exit + sum of log f(marker at a visit).
 *
 * By quadrature this is a sum over instants. A timeline lists them, and reads them as the rows of
 * an ordinary frame, in which the columns of time hold the instant's. So no term and no optimizer
 * knows of time. */
#ifndef LSS_CORE_TIMELINE_H
#define LSS_CORE_TIMELINE_H

#include "core/design/cohort.h"

enum { LSS_N_HAZARD_COLUMNS = LSS_LOCATION_VARIANCE + 1 };

typedef struct lss_timeline {
    const lss_design *design;
    size_t count, n_units;
    size_t *rows, *units; /**< Per instant, like all the rest: the table's row, and the subject. */
    double *times;
    double *exits; /**< The same, but at a visit some time when the hazard is defined. */
    double *weights;
    double **columns; /**< By lss_hazard_column. */
} lss_timeline;

/** With room for `capacity` instants. */
lss_status lss_timeline_init(lss_timeline *timeline, const lss_design *design, size_t capacity,
                             lss_arena *arena, lss_error *err);

/** The most instants that a subject has. */
size_t lss_timeline_length(const lss_design *design, const lss_subject *subject);

/** Adds the subject as a unit: its measurements, the nodes of the integral, and its event. */
void lss_timeline_add_subject(lss_timeline *timeline, const lss_subject *subject);

/** Adds to the last unit an event without exposure, whose log-likelihood is the log hazard. */
void lss_timeline_add_event(lss_timeline *timeline, const lss_subject *subject, double time);

/** The instants as rows of data, which borrow from the timeline. Their subjects are of `table`. */
lss_status lss_timeline_read(const lss_timeline *timeline, const lss_table *table,
                             const lss_data_request *request, lss_data *data, lss_error *err);

/** lss_design_learn, and lss_design_read with the response, for a design with a follow-up. */
lss_status lss_follow_up_learn(lss_design *design, const lss_table *table, lss_data *data,
                               lss_error *err);
lss_status lss_follow_up_read(const lss_design *design, const lss_table *table,
                              const lss_data_request *request, lss_data *data, lss_error *err);

#endif
