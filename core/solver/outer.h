/* The outer functions of a penalty. Here `lambda` is that of one contrast or group, and t >= 0. */
#ifndef LSS_CORE_OUTER_H
#define LSS_CORE_OUTER_H

#include "core/solver/applied.h"

#include <math.h>

/** lambda times the weight, share and factor of item number `index` (contrasts, then groups). */
static inline double lss_item_lambda(const lss_applied *applied, size_t index, double weight,
                                     lss_share share)
{
    const double factor = applied->factors ? applied->factors[index] : 1;
    if (share != LSS_SHARE_ALL)
        weight *= share == LSS_SHARE_ALPHA ? applied->alpha : 1 - applied->alpha;
    if (!(weight > 0) || factor == 0)
        return 0;
    if (factor == INFINITY)
        return INFINITY;
    return applied->lambda > 0 ? applied->lambda * weight * factor : 0;
}

static inline double lss_contrast_lambda(const lss_applied *applied, size_t index)
{
    const lss_contrast *contrast = &applied->penalty->contrasts[index];
    return lss_item_lambda(applied, index, contrast->weight, contrast->share);
}

static inline double lss_group_lambda(const lss_applied *applied, size_t index)
{
    const lss_group *group = &applied->penalty->groups[index];
    return lss_item_lambda(applied, applied->penalty->n_contrasts + index, group->weight,
                           group->share);
}

static inline double lss_applied_information(const lss_applied *applied)
{
    return applied->information > 0 ? applied->information : fmax(applied->n, 1);
}

/** lambda p(t). */
double lss_outer_value(const lss_applied *applied, double lambda, double t);

/** slope t + ridge t^2 / 2. An infinite slope holds t at 0. */
typedef struct lss_majoriser {
    double slope, ridge;
} lss_majoriser;

/** Up to a constant, it lies above lambda p and touches it at t. It is the penalty itself for the
 *  lasso, ridge and elastic net, and the local linear approximation for a concave one. */
lss_majoriser lss_outer_majoriser(const lss_applied *applied, double lambda, double t);

/** The same for lambda p(sqrt(t^2 + c)), by the local quadratic approximation. */
lss_majoriser lss_outer_lqa(const lss_applied *applied, double lambda, double t, double c);

/** Whether the majoriser is the same at every t. */
bool lss_outer_is_own_majoriser(const lss_penalty *penalty);

/** Whether the majoriser can have a ridge. */
bool lss_outer_has_ridge(const lss_penalty *penalty);

/** The bridge and L0 are so steep at 0 that it stays a local minimum long after a better one has
 *  appeared. The minimum of h t^2 / 2 - z t + lambda p(t), for h the information, leaves 0 when z
 *  passes `threshold`, and lands at `landing`. For other penalties that is 0. */
typedef struct lss_jump {
    double threshold, landing;
} lss_jump;

bool lss_outer_jumps(const lss_penalty *penalty);
lss_jump lss_outer_jump(const lss_applied *applied, double lambda);

/** sqrt(b'Qb), for Q of size count x count. */
double lss_metric_norm(size_t count, const double *metric, const double *b);

/** Writes the lower Cholesky factor of the group's metric. */
lss_status lss_metric_factor(const lss_group *group, double *factor, lss_error *err);

#endif
