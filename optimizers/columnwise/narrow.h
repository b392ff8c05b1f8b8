/* A problem narrowed to a working set, for the work that needs a whole Hessian. */
#ifndef LSS_OPTIMIZERS_NARROW_H
#define LSS_OPTIMIZERS_NARROW_H

#include "optimizers/columnwise/working.h"

/** It has the same terms as the wide problem, but a separable one keeps only its members, whose
 *  stored columns are its basis. It points into itself, so it cannot be moved. */
typedef struct lss_narrow {
    lss_arena arena;
    lss_design design;
    lss_problem problem;
    lss_fit fit;
    size_t *coefficient; /**< The wide problem's number for each of its own. */
} lss_narrow;

/** Free the arena whatever the result. */
lss_status lss_narrow_init(lss_narrow *narrow, const lss_working_set *set,
                           const lss_problem *problem, const lss_fit *fit, lss_error *err);

#endif
