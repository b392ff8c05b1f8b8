/* Who is in the working set. */
#ifndef LSS_OPTIMIZERS_SCREEN_H
#define LSS_OPTIMIZERS_SCREEN_H

#include "optimizers/columnwise/working.h"

typedef struct lss_screen {
    double *lambdas; /**< Of each term, when the strong rule was last applied. */
    struct lss_candidate *candidates;
} lss_screen;

/** A failure shows in the arena. */
lss_screen lss_screen_create(const lss_design *design, lss_arena *arena);

/** Admits every unit that is not 0. */
void lss_screen_admit_nonzero(lss_working_set *set, const lss_fit *fit);

/** At a new lambda: dismisses the zeros that are far from moving, and admits those that the strong
 *  rule of Tibshirani and others expects to move, |gradient| > 2 lambda - previous lambda. The
 *  gradient is that at `beta`, which is close to the fit's. */
void lss_screen_anticipate(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                           const double *beta, const double *gradient);

/** Admits the worst of the units that break the optimality conditions; false if there is none. */
bool lss_screen_check(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                      const double *gradient);

#endif
