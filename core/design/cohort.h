/* The subjects in a table. Without a marker, each row is one. */
#ifndef LSS_CORE_COHORT_H
#define LSS_CORE_COHORT_H

#include "core/design/follow_up.h"

/** A row of a subject. Its covariates hold from its time until the next visit. */
typedef struct lss_visit {
    size_t row; /**< Of the table. */
    double time;
    double marker; /**< Or NAN. */
} lss_visit;

typedef struct lss_subject {
    double entry, exit, weight;
    bool has_event;
    size_t n_visits;
    const lss_visit *visits; /**< At least one, in the order of time. */
} lss_subject;

typedef struct lss_cohort {
    lss_data data; /**< The usable rows. Its arena also owns the subjects. */
    size_t count;
    lss_subject *subjects;
} lss_cohort;

/** Finds and checks the subjects. Without request->response they have no exit, and the table needs
 *  neither an entry, a marker, an id nor a time. Free cohort->data whatever the result. */
lss_status lss_cohort_read(const lss_design *design, const lss_table *table,
                           const lss_data_request *request, lss_cohort *cohort, lss_error *err);

/** The same for the training rows, from which the follow-up learns its range and its codes. */
lss_status lss_cohort_learn(lss_design *design, const lss_table *table, lss_cohort *cohort,
                            lss_error *err);

#endif
