/* The course of the criterion along a run, and where the run should end. */
#ifndef LSS_BOOST_COURSE_H
#define LSS_BOOST_COURSE_H

#include "optimizers/boost/plan.h"

typedef struct lss_course {
    size_t count; /**< The steps judged, step 0 included. */
    double *values;
    size_t best;
    size_t last_progress; /**< The last step that improved the criterion by more than a trifle. */
} lss_course;

/** Appends the criterion of the next step. A failure shows in the arena. */
void lss_course_add(lss_course *course, double criterion, lss_arena *arena);

/** Whether the steps are used up, or an open-ended run has long stopped improving. */
bool lss_course_is_over(const lss_course *course, const lss_boost_plan *plan);

/** The whole course of the loss on held-out rows, from a run on each split. With one-se, `best` is
 *  the first step within a standard error of the least loss. For an information criterion the
 *  course stays empty. */
lss_status lss_course_hold_out(lss_course *course, const lss_boost_plan *plan,
                               const lss_problem *problem, lss_arena *arena, lss_error *err);

#endif
