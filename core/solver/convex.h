/* The convex problem to which every penalty is reduced, and the active-set method that solves it:
 *
 *     minimise  a quadratic  +  the cost of each edge  +  slope times norm of each group.
 *
 * The zeros and ties of beta define a face, on which the objective is smooth. The method descends
 * to the minimum of the face, merging clusters that meet on the way; then it releases the ties that
 * the forces break; and so on until none breaks. Every move lowers the objective, so no face comes
 * up twice. */
#ifndef LSS_CORE_CONVEX_H
#define LSS_CORE_CONVEX_H

#include "core/solver/cut.h"
#include "core/solver/face.h"

typedef struct lss_convex_group {
    size_t first, count;
    const double *metric;
    double *factor; /**< The metric's lower Cholesky factor. */
    double slope;
    double norm; /**< At beta. */
} lss_convex_group;

static inline bool lss_group_is_curved(const lss_convex_group *group)
{
    return group->slope > 0 && group->norm > 0;
}

typedef struct lss_near_edge {
    uint32_t edge;
    int side; /**< The sign of its t. */
} lss_near_edge;

/** Vectors have one more entry than `size`, for the ground. */
typedef struct lss_convex {
    size_t size, n_edges, n_groups;
    lss_edge *edges;
    lss_convex_group *groups;
    uint32_t *incidence_start, *incidence; /**< The edges at each coefficient. */

    const double *hessian;
    double *beta;
    double *pull; /**< Minus the gradient of the quadratic at beta. */

    /* The rounding error of a pull is proportional to base + root * travel. */
    double *base;  /**< The size of its terms at the start. */
    double *root;  /**< The square root of the Hessian's diagonal. */
    double travel; /**< The sum of root |change| over all moves. */

    lss_face face;
    size_t n_tied, n_open;
    uint32_t *tied, *open; /**< The edges that have a cost, by whether t is 0. */
    double *force;         /**< The pull, less the gradient of the open edges and groups. */
    double *magnitude;     /**< The size of the force's terms. */
    double *normal;        /**< The gradient of each group's norm. */

    /* While each coefficient has `moved` within its `room`, only the near edges can close. */
    size_t n_near;
    lss_near_edge *near;
    double *moved, *room;

    lss_network *network;
    double *direction, *response, *slack, *reduced, *reduced_slack; /**< Scratch. */
    uint32_t *piece;
} lss_convex;

/** What rounding can explain of the force on j, plus a share of its terms. */
static inline double lss_convex_slack(const lss_convex *convex, size_t j, double share)
{
    return share * convex->magnitude[j] + 4e-15 * convex->root[j] * convex->travel;
}

/** Lays out the edges and groups of each penalty in turn, at no cost. */
lss_status lss_convex_create(lss_convex *convex, size_t size, size_t n_penalties,
                             const lss_applied *penalties, lss_arena *arena, lss_error *err);

/** Moves beta, which need not be feasible, to the minimum. The caller has set the costs, the
 *  Hessian, the pull and its rounding error, and has cleared face.factored if the Hessian is new.
 *  Returns whether the optimality conditions hold. */
bool lss_convex_minimise(lss_convex *convex);

/* The parts of the method. */

/** Sets one coefficient, and keeps the pull up to date. Cost: O(size). */
void lss_convex_move(lss_convex *convex, size_t j, double value);

/** Finds the face of beta, first tying whatever breaks a constraint. */
void lss_convex_find_face(lss_convex *convex);

/** Goes to the minimum of the face or of a part of its boundary, and leaves the forces there.
 *  Returns whether it arrived. */
bool lss_convex_descend(lss_convex *convex);

/** Without curved groups, from fresh forces and a factor: steps towards the minimum of the face,
 * and on from each merge. Cost: O(n_free^2) per merge. */
void lss_convex_glide(lss_convex *convex);

/** With them: one step. Returns whether it was the last that is needed. */
bool lss_convex_newton_step(lss_convex *convex);

/** At the minimum of a face: breaks the ties that cannot hold. Returns whether there were any. */
bool lss_convex_release(lss_convex *convex);

/** Moves a group to the best point on the steepest ray from 0, 0 included, if that is better. */
bool lss_convex_restart_group(lss_convex *convex, lss_convex_group *group);

/** Sets a group to 0 if the objective rises by less than `allowance`. */
bool lss_convex_drop_group(lss_convex *convex, lss_convex_group *group, double allowance);

#endif
