/* Base learners that need the exact solver.
 *
 * A fused learner fits the gradient by the fused lasso, at a lambda just below the one that removes
 * the term. So it parts the levels into few clusters, mostly two, and levels that no update has
 * parted stay equal to the last bit.
 *
 * A monotone learner finds the b for which beta + b is in order. Any point between the two is in
 * order as well, so an update may also take back an earlier rise. */
#include "core/rowpass/kernels.h"
#include "core/solver/solver.h"
#include "optimizers/boost/learners.h"

#include <math.h>
#include <string.h>

static const double SHARE_OF_LARGEST_LAMBDA = 0.9;

/* Relative to the mean diagonal. It makes the matrix positive definite if a level has no rows. */
static const double RIDGE = 1e-8;

typedef struct lss_constrained {
    size_t size;
    bool is_fused, has_run;
    double df; /* Of a monotone learner. */
    lss_applied applied;
    lss_solver *solver;
    lss_structure structure;
    double *gram, *hessian;
    double *origin, *target, *change;
} constrained;

lss_status lss_constrained_init(lss_learner *learner, const lss_applied *applied,
                                const lss_pencil *pencil, lss_arena *arena, lss_error *err)
{
    const size_t p = pencil->size;
    constrained *c = learner->constrained = LSS_NEW(arena, constrained, 1);
    if (!c)
        return LSS_OUT_OF_MEMORY(err);
    *c = (constrained){.size = p, .is_fused = learner->piece->is_fused, .applied = *applied};
    c->applied.first = 0;
    c->structure.cluster = LSS_NEW(arena, uint32_t, p);
    c->structure.sign = LSS_NEW(arena, double, p);
    c->gram = LSS_COPY(arena, double, pencil->gram, (p * p));
    c->hessian = LSS_COPY(arena, double, pencil->gram, (p * p));
    c->origin = LSS_NEW(arena, double, p);
    c->target = LSS_NEW(arena, double, p);
    c->change = LSS_NEW(arena, double, p);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);

    double trace = 0;
    lss_add_scaled(p * p, 1, pencil->penalty, c->hessian);
    for (size_t j = 0; j < p; j++)
        trace += pencil->squares[j];
    for (size_t j = 0; j < p; j++)
        c->hessian[j * p + j] += RIDGE * trace / (double)p;
    for (size_t i = 0; i < learner->rank; i++)
        c->df += learner->shares[i] * (2 - learner->shares[i]);
    learner->longest = c->is_fused ? INFINITY : 1;
    return lss_solver_create(p, 1, &c->applied, &c->solver, err);
}

void lss_constrained_free(constrained *c)
{
    if (c)
        lss_solver_free(c->solver);
}

size_t lss_constrained_clusters(constrained *c, const double *beta)
{
    c->structure.n_free = 0;
    lss_applied_structure(&c->applied, beta, &c->structure);
    return c->structure.n_free;
}

lss_status lss_constrained_fit(constrained *c, const double *gradient, const double *beta,
                               lss_offer *offer, lss_error *err)
{
    const size_t p = c->size;
    lss_status status = LSS_OK;
    *offer = (lss_offer){0};
    if (c->is_fused) {
        double largest = 0;
        status = lss_applied_lambda_max(&c->applied, gradient, &largest, err);
        if (status != LSS_OK || !(largest > 0 && largest < INFINITY))
            return status;
        c->applied.lambda = SHARE_OF_LARGEST_LAMBDA * largest;
    } else {
        memcpy(c->origin, beta, p * sizeof *beta);
    }

    bool optimal = false;
    const lss_quadratic_model model = {c->hessian, gradient, c->origin, c->has_run};
    status = lss_solver_minimise(c->solver, &model, c->target, &optimal, err);
    c->has_run = true;
    for (size_t j = 0; j < p; j++)
        c->change[j] = c->target[j] - c->origin[j];
    offer->slope = lss_dot(p, c->change, gradient);
    for (size_t j = 0; j < p; j++)
        offer->curvature += c->change[j] * lss_dot(p, c->gram + j * p, c->change);
    /* A fused fit is judged by its clusters, without the shrinkage. Each gain is per df. */
    if (status == LSS_OK && offer->curvature > 0)
        offer->gain = c->is_fused ? offer->slope * offer->slope / offer->curvature /
                                        (double)lss_constrained_clusters(c, c->target)
                                  : (2 * offer->slope - offer->curvature) / c->df;
    return status;
}

/* In this form rounding can break neither a tie nor an order. */
void lss_constrained_move(const constrained *c, const double *before, double length, double *beta)
{
    const double kept = c->is_fused ? 1 : 1 - length;
    for (size_t j = 0; j < c->size; j++)
        beta[j] = kept * before[j] + length * c->target[j];
}
