/* The Hessian reduced to the free values of a structure, as a Cholesky factor that follows merges.
 */
#ifndef LSS_CORE_FACE_H
#define LSS_CORE_FACE_H

#include "core/solver/applied.h"

typedef struct lss_face {
    size_t size;
    lss_structure structure; /**< With one more entry, LSS_ZERO, for the ground. */
    lss_structure spare;     /**< Where the next structure is built. */
    double *matrix;          /**< Lower triangle, with leading dimension `size`. */
    bool factored;           /**< The matrix is the factor for this structure. */
    uint32_t *first_member, *next_member;
    double *column;
} lss_face;

/** A failure shows in the arena. */
lss_face lss_face_create(size_t size, lss_arena *arena);

/** Takes `spare` as the structure. The factor survives if nothing has changed. */
void lss_face_adopt(lss_face *face);

/** Sets the matrix to the reduced Hessian. Cost: O(size) per coefficient that is not 0. */
void lss_face_collapse(lss_face *face, const double *hessian);

/** Factors the matrix in place, with its diagonal raised by the share `damping`. */
bool lss_face_factor(lss_face *face, double damping);

/** Frees coefficient j, which was held at 0, as the last cluster, and extends the factor. False if
 *  its column depends on the others, which leaves the face as it was. Cost: O(size + n_free^2). */
bool lss_face_extend(lss_face *face, const double *hessian, size_t j);

void lss_face_solve(const lss_face *face, double *x);

/** Ties coefficient a to `sign` times b, which are not yet tied so, and makes beta agree. Cost:
 *  O(size + n_free^2). */
void lss_face_merge(lss_face *face, size_t a, size_t b, double sign, double *beta);

#endif
