#include "core/solver/outer.h"

#include "core/numeric/dense.h"

#include <string.h>

/* n SCAD(t; lambda / n, a). */
static double scad(double lambda, double n, double a, double t)
{
    const double knot = lambda / n;
    if (t <= knot)
        return lambda * t;
    const double reached = fmin(t, a * knot);
    return lambda * reached - n * (reached - knot) * (reached - knot) / (2 * (a - 1));
}

/* n MCP(t; lambda / n, a). */
static double mcp(double lambda, double n, double a, double t)
{
    const double reached = fmin(t, a * lambda / n);
    return lambda * reached - n * reached * reached / (2 * a);
}

double lss_outer_value(const lss_applied *applied, double lambda, double t)
{
    if (t == 0 || lambda == 0)
        return 0;
    if (lambda == INFINITY)
        return INFINITY;
    const double shape = applied->penalty->shape;
    switch (applied->penalty->outer) {
    case LSS_OUTER_LASSO:
        break;
    case LSS_OUTER_RIDGE:
        return lambda * t * t / 2;
    case LSS_OUTER_ENET:
        return lambda * (applied->alpha * t + (1 - applied->alpha) * t * t / 2);
    case LSS_OUTER_SCAD:
        return scad(lambda, applied->n, shape, t);
    case LSS_OUTER_MCP:
        return mcp(lambda, applied->n, shape, t);
    case LSS_OUTER_BRIDGE:
        return lambda * pow(t, shape);
    case LSS_OUTER_L0:
        return lambda * tanh(shape * t / 2); /* 2 / (1 + exp(-gamma t)) - 1 */
    }
    return lambda * t;
}

static lss_majoriser bridge_majoriser(const lss_applied *applied, double lambda, double t)
{
    const double power = applied->penalty->shape;
    if (power <= 1)
        return (lss_majoriser){.slope = lambda * power * pow(t, power - 1)};
    /* No parabola lies above t^power at 0, so the start is made from one standard error away. */
    const double at = t > 0 ? t : 1 / sqrt(lss_applied_information(applied));
    return (lss_majoriser){.ridge = lambda * power * pow(at, power - 2)};
}

lss_majoriser lss_outer_majoriser(const lss_applied *applied, double lambda, double t)
{
    if (lambda == 0 || lambda == INFINITY)
        return (lss_majoriser){.slope = lambda};
    const double shape = applied->penalty->shape;
    switch (applied->penalty->outer) {
    case LSS_OUTER_LASSO:
        break;
    case LSS_OUTER_RIDGE:
        return (lss_majoriser){.ridge = lambda};
    case LSS_OUTER_ENET:
        return (lss_majoriser){lambda * applied->alpha, lambda * (1 - applied->alpha)};
    case LSS_OUTER_SCAD: {
        const double falling = (shape * lambda - applied->n * t) / (shape - 1);
        return (lss_majoriser){.slope = fmin(lambda, fmax(falling, 0))};
    }
    case LSS_OUTER_MCP:
        return (lss_majoriser){.slope = fmax(lambda - applied->n * t / shape, 0)};
    case LSS_OUTER_BRIDGE:
        return bridge_majoriser(applied, lambda, t);
    case LSS_OUTER_L0: {
        const double decay = exp(-shape * t);
        return (lss_majoriser){.slope = 2 * lambda * shape * decay / ((1 + decay) * (1 + decay))};
    }
    }
    return (lss_majoriser){.slope = lambda};
}

lss_majoriser lss_outer_lqa(const lss_applied *applied, double lambda, double t, double c)
{
    const double smoothed = sqrt(t * t + c);
    const lss_majoriser linear = lss_outer_majoriser(applied, lambda, smoothed);
    if (linear.slope == 0)
        return linear;
    const double ridge = linear.slope / smoothed + linear.ridge;
    return ridge == INFINITY ? (lss_majoriser){.slope = INFINITY} : (lss_majoriser){.ridge = ridge};
}

bool lss_outer_is_own_majoriser(const lss_penalty *penalty)
{
    return penalty->outer == LSS_OUTER_LASSO || penalty->outer == LSS_OUTER_RIDGE ||
           penalty->outer == LSS_OUTER_ENET;
}

bool lss_outer_has_ridge(const lss_penalty *penalty)
{
    return penalty->outer == LSS_OUTER_RIDGE || penalty->outer == LSS_OUTER_ENET ||
           (penalty->outer == LSS_OUTER_BRIDGE && penalty->shape > 1);
}

bool lss_outer_jumps(const lss_penalty *penalty)
{
    return penalty->outer == LSS_OUTER_L0 ||
           (penalty->outer == LSS_OUTER_BRIDGE && penalty->shape < 1);
}

lss_jump lss_outer_jump(const lss_applied *applied, double lambda)
{
    const lss_penalty *penalty = applied->penalty;
    const lss_jump none = {.threshold = lss_outer_majoriser(applied, lambda, 0).slope};
    if (!lss_outer_jumps(penalty) || lambda == 0 || lambda == INFINITY)
        return none;
    /* The threshold is the least h t / 2 + lambda p(t) / t. For L0, t is that of power 0. */
    const double h = lss_applied_information(applied);
    const double power = penalty->outer == LSS_OUTER_BRIDGE ? penalty->shape : 0;
    const double t = pow(2 * lambda * (1 - power) / h, 1 / (2 - power));
    const double threshold = h * t / 2 + lss_outer_value(applied, lambda, t) / t;
    return threshold < none.threshold ? (lss_jump){threshold, t} : none;
}

double lss_metric_norm(size_t count, const double *metric, const double *b)
{
    double square = 0;
    for (size_t j = 0; j < count; j++) {
        double row = 0;
        for (size_t i = 0; i < count; i++)
            row += metric[i + j * count] * b[i];
        square += row * b[j];
    }
    return square < 0 ? 0 : sqrt(square);
}

lss_status lss_metric_factor(const lss_group *group, double *factor, lss_error *err)
{
    if (group->count == 0)
        return LSS_OK;
    memcpy(factor, group->metric, group->count * group->count * sizeof *factor);
    if (!lss_cholesky_within(group->count, factor, group->count))
        return LSS_FAIL(err, LSS_ERROR_NUMERIC,
                        "the columns of a penalised group are collinear: remove one of them");
    return LSS_OK;
}
