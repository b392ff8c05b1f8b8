/* Least angle regression with the lasso modification (Efron, Hastie, Johnstone and Tibshirani).
 *
 * The minimum of a quadratic plus level * sum of slope_j |beta_j| is piecewise linear in the level.
 * The path starts at the lowest level at which the present zeros hold, and is followed from knot to
 * knot down to level 1. After a change of the IWLS weights the start is a little off the path; that
 * `offset` in the pull fades along the way, which keeps each piece linear. */
#include "optimizers/lars/lars.h"

#include "core/rowpass/kernels.h"
#include "core/solver/face.h"
#include "optimizers/columnwise/descent.h"

#include <string.h>

enum { LEAST_KNOTS = 50, KNOTS_PER_COLUMN = 8 };

typedef struct path {
    lss_separable *problem;
    const double *hessian; /* With the elastic net's ridge. */
    lss_face face;         /* The active set. */
    double level;
    double *slope, *ridge, *sign;
    /* For an active j, pull_j - ridge_j beta_j = level slope_j sign_j + offset_j. */
    double *offset;
    double *direction, *response, *reduced;
} path;

/* The next knot: at this share of the rest of the way, a coefficient enters or leaves. */
typedef struct knot {
    double share;
    size_t slot;
    double sign; /* With which it enters; 0 if it leaves. */
} knot;

static bool is_active(const path *p, size_t j)
{
    return p->face.structure.cluster[j] != LSS_ZERO;
}

static const double *add_ridges(const path *p, lss_arena *arena)
{
    const size_t size = p->problem->size;
    if (lss_dot(size, p->ridge, p->ridge) == 0)
        return p->problem->hessian;
    double *hessian = LSS_COPY(arena, double, p->problem->hessian, (size * size));
    for (size_t j = 0; hessian && j < size; j++)
        hessian[j * (size + 1)] += p->ridge[j];
    return hessian;
}

static bool start(path *p, lss_arena *arena)
{
    const lss_separable *problem = p->problem;
    lss_structure *active = &p->face.structure;
    p->level = 1;
    for (size_t j = 0; j < problem->size; j++) {
        const lss_majoriser penalty = lss_separable_majoriser(problem, j);
        const bool moves = problem->beta[j] != 0 || penalty.slope == 0;
        if (moves && penalty.slope == INFINITY)
            return false;
        p->slope[j] = penalty.slope;
        p->ridge[j] = penalty.ridge;
        p->sign[j] = copysign(1, problem->beta[j]);
        active->cluster[j] = moves ? (uint32_t)active->n_free++ : LSS_ZERO;
        active->sign[j] = 1;
        if (!moves)
            p->level = fmax(p->level, fabs(problem->pull[j]) / penalty.slope);
    }
    for (size_t j = 0; j < problem->size; j++)
        if (is_active(p, j))
            p->offset[j] = problem->pull[j] - p->ridge[j] * problem->beta[j] -
                           p->level * p->slope[j] * p->sign[j];
    p->hessian = add_ridges(p, arena);
    if (!p->hessian)
        return false;
    lss_face_collapse(&p->face, p->hessian);
    return lss_face_factor(&p->face, 0);
}

/* The equiangular direction, scaled so that all of it would reach level 1. */
static void find_direction(path *p)
{
    const size_t size = p->problem->size;
    const uint32_t *place = p->face.structure.cluster;
    for (size_t j = 0; j < size; j++)
        if (is_active(p, j))
            p->reduced[place[j]] = (p->level - 1) * p->slope[j] * p->sign[j] + p->offset[j];
    lss_face_solve(&p->face, p->reduced);
    memset(p->response, 0, size * sizeof *p->response);
    for (size_t j = 0; j < size; j++) {
        p->direction[j] = is_active(p, j) ? p->reduced[place[j]] : 0;
        if (is_active(p, j))
            lss_add_scaled(size, p->direction[j], p->problem->hessian + j * size, p->response);
    }
}

static void consider(knot *next, double gap, double closing, size_t slot, double sign)
{
    if (closing > 0 && gap < next->share * closing)
        *next = (knot){fmax(gap, 0) / closing, slot, sign};
}

static knot find_knot(const path *p)
{
    knot next = {.share = 1, .slot = SIZE_MAX};
    for (size_t j = 0; j < p->problem->size; j++) {
        if (p->slope[j] == 0 || p->slope[j] == INFINITY)
            continue;
        if (is_active(p, j)) {
            consider(&next, p->sign[j] * p->problem->beta[j], -p->sign[j] * p->direction[j], j, 0);
            continue;
        }
        const double pull = p->problem->pull[j] - p->offset[j];
        const double change = p->offset[j] - p->response[j];
        for (int sign = -1; sign <= 1; sign += 2)
            consider(&next, p->level * p->slope[j] - sign * pull,
                     (p->level - 1) * p->slope[j] + sign * change, j, sign);
    }
    return next;
}

static void advance(path *p, double share)
{
    for (size_t j = 0; j < p->problem->size; j++) {
        p->problem->beta[j] += share * p->direction[j];
        p->problem->pull[j] -= share * p->response[j];
        p->offset[j] *= 1 - share;
    }
    p->level -= share * (p->level - 1);
}

/* Returns whether the path reached level 1. */
static bool follow(path *p)
{
    const size_t size = p->problem->size;
    for (size_t n_knots = 0; n_knots < LEAST_KNOTS + KNOTS_PER_COLUMN * size; n_knots++) {
        find_direction(p);
        const knot next = find_knot(p);
        advance(p, next.share);
        if (next.slot == SIZE_MAX)
            return true;
        p->sign[next.slot] = next.sign;
        if (next.sign == 0)
            lss_face_merge(&p->face, next.slot, size, 1, p->problem->beta);
        else if (!lss_face_extend(&p->face, p->hessian, next.slot))
            break;
    }
    return false;
}

void lss_lars_follow(lss_separable *problem, lss_arena *arena, bool *solved)
{
    const size_t size = problem->size;
    path p = {.problem = problem, .face = lss_face_create(size, arena)};
    double **const vectors[] = {&p.slope,     &p.ridge,    &p.sign,   &p.offset,
                                &p.direction, &p.response, &p.reduced};
    for (size_t i = 0; i < sizeof vectors / sizeof *vectors; i++)
        *vectors[i] = LSS_NEW(arena, double, size);
    *solved = !arena->failed && start(&p, arena) && follow(&p);
    /* For SCAD and MCP, that was the first local linear approximation of several. */
    for (size_t j = 0; j < size && *solved; j++)
        *solved = lss_separable_majoriser(problem, j).slope == p.slope[j];
}

static lss_status create(const lss_problem *problem, void **state, lss_error *err)
{
    return lss_descent_create(problem, lss_lars_optimizer.name, lss_lars_follow, state, err);
}

const lss_optimizer lss_lars_optimizer = {
    .name = "lars",
    .create = create,
    .destroy = lss_descent_destroy,
    .minimise = lss_descent_minimise,
    .next_knot = lss_lars_next_knot,
};
