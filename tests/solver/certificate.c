/* The optimality conditions, by brute force and from the definitions alone. */
#include "tests/solver/problem.h"

#include <lapacke.h>
#include <math.h>
#include <string.h>

/* lambda p'(t), from the right. */
static double derivative(const lss_applied *applied, size_t index, double weight, lss_share share,
                         double t)
{
    const double shares[] = {1, applied->alpha, 1 - applied->alpha};
    const double factor = applied->factors ? applied->factors[index] : 1;
    if (factor == 0 || shares[share] == 0)
        return 0;
    const double lambda =
        factor == INFINITY ? factor : applied->lambda * weight * shares[share] * factor;
    if (lambda == 0 || lambda == INFINITY)
        return lambda;
    const double a = applied->penalty->shape, n = applied->n, logistic = 1 / (1 + exp(-a * t));
    const double derivatives[] = {
        [LSS_OUTER_LASSO] = lambda,
        [LSS_OUTER_RIDGE] = lambda * t,
        [LSS_OUTER_ENET] = lambda * (applied->alpha + (1 - applied->alpha) * t),
        [LSS_OUTER_SCAD] = t <= lambda / n ? lambda : n * fmax(a * lambda / n - t, 0) / (a - 1),
        [LSS_OUTER_MCP] = n * fmax(lambda / n - t / a, 0),
        [LSS_OUTER_BRIDGE] = lambda * a * pow(t, a - 1),
        [LSS_OUTER_L0] = lambda * 2 * a * logistic * (1 - logistic),
    };
    return derivatives[applied->penalty->outer];
}

static double difference(const double *x, uint32_t first, uint32_t second, bool opposed)
{
    return (first == LSS_ZERO ? 0 : x[first]) +
           (second == LSS_ZERO ? 0 : (opposed ? x[second] : -x[second]));
}

static double rate_of_descent(const lss_applied *applied, const double *beta, const double *pull,
                              const double *d)
{
    const lss_penalty *penalty = applied->penalty;
    double rate = 0;
    for (size_t j = 0; j < applied->count; j++)
        rate += pull[j] * d[j];
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const lss_contrast *c = &penalty->contrasts[i];
        const double t = difference(beta, c->first, c->second, c->opposed);
        const double speed = difference(d, c->first, c->second, c->opposed);
        if (speed != 0)
            rate -= derivative(applied, i, c->weight, c->share, fabs(t)) *
                    (t == 0 ? fabs(speed) : copysign(1, t) * speed);
    }
    for (size_t i = 0; i < penalty->n_orders; i++) {
        const lss_order *o = &penalty->orders[i];
        const double slack = difference(beta, o->upper, o->lower, false);
        if (slack < 0)
            return INFINITY;
        if (slack == 0 && difference(d, o->upper, o->lower, false) < 0)
            return 0;
    }
    return rate;
}

static double contrast_violation(const lss_applied *applied, const double *beta, const double *pull)
{
    const lss_penalty *penalty = applied->penalty;
    const size_t count = penalty->n_groups > 0 ? penalty->groups[0].first : applied->count;
    double worst = 0, d[MAX_COUNT] = {0};
    for (size_t code = 0; code < (size_t)pow(3, (double)count); code++) {
        for (size_t j = 0, digits = code; j < count; j++, digits /= 3)
            d[j] = (double)(digits % 3) - 1;
        const double rate = rate_of_descent(applied, beta, pull, d);
        worst = isnan(rate) ? INFINITY : fmax(worst, rate);
    }
    return worst;
}

static double group_violation(const lss_applied *applied, size_t index, const double *beta,
                              const double *pull)
{
    const lss_group *group = &applied->penalty->groups[index];
    const size_t count = group->count;
    double qb[MAX_COUNT] = {0}, solved[MAX_COUNT], metric[MAX_COUNT * MAX_COUNT], square = 0;
    for (size_t i = 0; i < count; i++) {
        for (size_t j = 0; j < count; j++)
            qb[i] += group->metric[i + j * count] * beta[group->first + j];
        square += qb[i] * beta[group->first + i];
    }
    const double slope = derivative(applied, applied->penalty->n_contrasts + index, group->weight,
                                    group->share, sqrt(square));
    double worst = 0;
    if (square > 0) {
        for (size_t i = 0; i < count; i++)
            worst += fabs(pull[group->first + i] - slope * qb[i] / sqrt(square));
        return worst;
    }
    memcpy(metric, group->metric, count * count * sizeof *metric);
    memcpy(solved, pull + group->first, count * sizeof *solved);
    const lapack_int n = (lapack_int)count;
    if (LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', n, 1, metric, n, solved, n) != 0)
        return INFINITY;
    for (size_t i = 0; i < count; i++)
        worst += solved[i] * pull[group->first + i];
    return sqrt(worst) - slope;
}

double problem_violation(const problem *p)
{
    double pull[MAX_SIZE] = {0}, terms[MAX_SIZE] = {0}, worst = 0;
    for (size_t i = 0; i < p->size; i++) {
        pull[i] = p->gradient[i];
        terms[i] = fabs(pull[i]);
        for (size_t j = 0; j < p->size; j++) {
            const double change = p->hessian[i + j * p->size] * (p->beta[j] - p->origin[j]);
            pull[i] -= change;
            terms[i] += fabs(change);
        }
    }
    for (size_t j = 0; j < N_FREE; j++)
        worst = fmax(worst, fabs(pull[j]) / terms[j]);
    for (size_t k = 0; k < p->n_terms; k++) {
        const lss_applied *applied = &p->applied[k];
        const double *beta = p->beta + applied->first, *own = pull + applied->first;
        double scale = 0;
        for (size_t j = 0; j < applied->count; j++)
            scale += terms[applied->first + j];
        worst = fmax(worst, contrast_violation(applied, beta, own) / scale);
        for (size_t i = 0; i < applied->penalty->n_groups; i++)
            worst = fmax(worst, group_violation(applied, i, beta, own) / scale);
    }
    return worst;
}
