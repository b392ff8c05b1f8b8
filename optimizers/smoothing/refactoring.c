/* The lambda of a sparse term. Its rank is too large for a spectrum, so the system is factored
 * again for every value. */
#include "optimizers/smoothing/state.h"

#include "core/rowpass/kernels.h"

#include <string.h>

/* Finds the step to the minimum for another lambda, which it sets. The minimum was stationary, so
 * only the change in the penalty pulls it. The change leaves out df. */
static bool try_lambda(lss_smoother *s, double lambda, lss_change *change)
{
    const lss_range range = s->system->hessian.coefficients;
    const size_t first = range.first, size = range.end - first, own = s->term->first_coefficient;
    memset(s->pull + first, 0, size * sizeof *s->pull);
    memset(s->bent_step + first, 0, size * sizeof *s->bent_step);
    lss_sparse_multiply(&s->term->quadratics[s->q].matrix, *lss_smoother_lambda(s) - lambda,
                        s->beta + own, s->pull + own);
    *lss_smoother_lambda(s) = lambda;
    if (!lss_smoother_factor(s))
        return false;
    lss_system_solve(s->system, s->pull, s->step);
    lss_hessian_multiply(&s->system->hessian, 1, s->step, s->bent_step);
    change->deviance = lss_dot(size, s->step + first, s->bent_step + first) -
                       2 * lss_dot(size, s->step + first, s->gradient + first);
    change->objective = -lss_dot(size, s->pull + first, s->beta + first) -
                        lss_dot(size, s->pull + first, s->step + first);
    change->log_determinant = lss_system_log_determinant(s->system);
    return true;
}

/* Takes the working model to another lambda, unless the system cannot be factored there. */
static void move_to(lss_smoother *s, double lambda)
{
    const lss_range range = s->system->hessian.coefficients;
    const double before = *lss_smoother_lambda(s);
    lss_change change;
    if (!try_lambda(s, lambda, &change)) {
        *lss_smoother_lambda(s) = before;
        return;
    }
    for (size_t j = range.first; j < range.end; j++) {
        s->beta[j] += s->step[j];
        s->gradient[j] -= s->bent_step[j];
    }
}

static double criterion_at(void *user, double x)
{
    lss_smoother *s = user;
    const double before = *lss_smoother_lambda(s);
    lss_change change = {0};
    const bool positive = try_lambda(s, exp(x), &change);
    if (positive && !s->reml)
        change.df = lss_smoother_df(s);
    *lss_smoother_lambda(s) = before;
    return positive ? lss_smoother_criterion(s, exp(x), change) : INFINITY;
}

void lss_smoother_choose_sparse(lss_smoother *s)
{
    s->df_elsewhere = lss_smoother_other_df(s);
    move_to(s, lss_smoother_search(s, criterion_at, s, *lss_smoother_lambda(s), false));
}
