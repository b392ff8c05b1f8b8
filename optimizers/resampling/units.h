/* What is held out or resampled as a whole: a row, a subject, or a group from "cv-group". */
#ifndef LSS_OPTIMIZERS_UNITS_H
#define LSS_OPTIMIZERS_UNITS_H

#include "core/optimizer/problem.h"

typedef struct lss_units {
    const char *noun; /**< For messages: "rows", "subjects" or "groups". */
    size_t count;
    size_t *of_row;
    /** Per unit: the equal parts that it may be split into. A frequency weight of 2 makes two, as
     *  if the row were there twice. Groups, and units with fractional weights, stay whole. */
    size_t *copies;
    size_t n_copies; /**< Their sum. */
    size_t n_strata; /**< The classes of a binary or categorical response; otherwise 1. */
    size_t *strata;  /**< Per unit. */
} lss_units;

/** The rows of a table or their groups, each in one piece. Gaps form one more group. */
lss_status lss_units_of_table(lss_units *units, const lss_table *table, const lss_options *options,
                              lss_arena *arena, lss_error *err);

/** The units of a problem's rows. One without weight has no copies. */
lss_status lss_units_of_problem(lss_units *units, const lss_problem *problem, lss_arena *arena,
                                lss_error *err);

#endif
