/* The working model in some of its coefficients, while all the others follow at their optimum.
 *
 * If the kept coefficients move by d, the others move by -L d, and the whole by E d. A profile has
 * E'(H + S)E, E'HE and E'g, and can be narrowed again. Its matrices are column-major and whole. */
#ifndef LSS_CORE_PROFILE_H
#define LSS_CORE_PROFILE_H

#include "core/system/system.h"

typedef struct lss_profile {
    size_t size;
    double *matrix;   /**< With the penalties, apart from those that its user adds. */
    double *metric;   /**< Without: the curvature of the log-likelihood. */
    double *beta;     /**< The minimum. */
    double *gradient; /**< Of the log-likelihood, there. */
} lss_profile;

/** The profile in the clusters of a bent system's structure: the sparse terms follow. It takes over
 *  the room of the system's factor and inverse. Returns false if the arena has failed. */
bool lss_profile_init(lss_profile *profile, lss_system *system, const double *beta,
                      const double *gradient, lss_arena *arena);

void lss_profile_move(lss_profile *profile, const double *step);

/** A profile in the first or the last coefficients of another. */
typedef struct lss_narrowed {
    lss_profile profile;
    lss_range kept, rest;
    double *loadings; /**< L. */
    double *step;     /**< Room for one of the whole. */
} lss_narrowed;

/** `block` is the square of the matrix in the rest, with all their penalties; it is overwritten.
 *  Returns false if that is not positive definite, or if the arena has failed. Cost: O(size^3). */
bool lss_profile_narrow(const lss_profile *whole, lss_range kept, lss_range rest, double *block,
                        lss_narrowed *part, lss_arena *arena);

/** Moves the whole to where its part has gone. */
void lss_profile_follow(lss_profile *whole, const lss_narrowed *part);

/** A copy of the square of the matrix in these coefficients; NULL if the arena has failed. */
double *lss_profile_block(const lss_profile *profile, lss_range range, lss_arena *arena);

#endif
