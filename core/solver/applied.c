/* What can be read off a penalty at given coefficients. */
#include "core/solver/outer.h"
#include "core/solver/solver.h"
#include "core/solver/ties.h"

/* Stands for an infinite weight, relative to the information, and leaves half of the digits. */
static const double STIFF = 1e8;

static double coefficient(const double *own, uint32_t index)
{
    return index == LSS_ZERO ? 0 : own[index];
}

static double contrast_at(const lss_contrast *contrast, const double *own)
{
    const double second = coefficient(own, contrast->second);
    return own[contrast->first] - (contrast->opposed ? -second : second);
}

static double contrast_norm(const lss_contrast *contrast, const double *own)
{
    return fabs(contrast_at(contrast, own));
}

static double group_norm(const lss_group *group, const double *own)
{
    return lss_metric_norm(group->count, group->metric, own + group->first);
}

static double order_slack(const lss_order *order, const double *own)
{
    return coefficient(own, order->upper) - coefficient(own, order->lower);
}

static inline double item_value(const lss_applied *applied, double lambda, double t, double c)
{
    if (c > 0 && lambda < INFINITY)
        return lss_outer_value(applied, lambda, sqrt(t * t + c)) -
               lss_outer_value(applied, lambda, sqrt(c));
    if (applied->penalty->outer == LSS_OUTER_LASSO && lambda < INFINITY)
        return lambda * t;
    return lss_outer_value(applied, lambda, t);
}

double lss_applied_smoothed_value(const lss_applied *applied, const double *beta, double c)
{
    const lss_penalty *penalty = applied->penalty;
    const double *own = beta + applied->first;
    for (size_t i = 0; i < penalty->n_orders; i++)
        if (order_slack(&penalty->orders[i], own) < 0)
            return INFINITY;
    double value = 0;
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const double t = contrast_norm(&penalty->contrasts[i], own);
        if (t != 0)
            value += item_value(applied, lss_contrast_lambda(applied, i), t, c);
    }
    for (size_t i = 0; i < penalty->n_groups; i++)
        value += item_value(applied, lss_group_lambda(applied, i),
                            group_norm(&penalty->groups[i], own), c);
    return value;
}

double lss_applied_value(const lss_applied *applied, const double *beta)
{
    return lss_applied_smoothed_value(applied, beta, 0);
}

void lss_applied_norms(const lss_applied *applied, const double *beta, double *norms)
{
    const lss_penalty *penalty = applied->penalty;
    for (size_t i = 0; i < penalty->n_contrasts; i++)
        norms[i] = contrast_norm(&penalty->contrasts[i], beta + applied->first);
    for (size_t i = 0; i < penalty->n_groups; i++)
        norms[penalty->n_contrasts + i] = group_norm(&penalty->groups[i], beta + applied->first);
}

/* Adds weight a a' to the term's own block. */
static void add_contrast(const lss_contrast *contrast, double weight, double *block, size_t stride)
{
    const size_t a = contrast->first, b = contrast->second;
    block[a + a * stride] += weight;
    if (contrast->second == LSS_ZERO)
        return;
    block[b + b * stride] += weight;
    block[a + b * stride] += contrast->opposed ? weight : -weight;
    block[b + a * stride] += contrast->opposed ? weight : -weight;
}

static void add_metric(const lss_group *group, double weight, double *block, size_t stride)
{
    double *corner = block + group->first * (stride + 1);
    for (size_t j = 0; j < group->count; j++)
        for (size_t i = 0; i < group->count; i++)
            corner[i + j * stride] += weight * group->metric[i + j * group->count];
}

static double lqa_weight(const lss_applied *applied, double lambda, double t, double c)
{
    const lss_majoriser lqa = lss_outer_lqa(applied, lambda, t, c);
    return lqa.slope == INFINITY ? STIFF * lss_applied_information(applied) : lqa.ridge;
}

void lss_applied_add_lqa(const lss_applied *applied, const double *beta, double c, double *matrix,
                         size_t stride)
{
    const lss_penalty *penalty = applied->penalty;
    const double *own = beta + applied->first;
    double *block = matrix + applied->first * (stride + 1);
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const lss_contrast *contrast = &penalty->contrasts[i];
        const double t = contrast_norm(contrast, own);
        add_contrast(contrast, lqa_weight(applied, lss_contrast_lambda(applied, i), t, c), block,
                     stride);
    }
    for (size_t i = 0; i < penalty->n_groups; i++) {
        const lss_group *group = &penalty->groups[i];
        const double t = group_norm(group, own);
        add_metric(group, lqa_weight(applied, lss_group_lambda(applied, i), t, c), block, stride);
    }
}

void lss_applied_add_slopes(const lss_applied *applied, const double *beta, double *gradient)
{
    for (size_t i = 0; i < applied->penalty->n_contrasts; i++) {
        const lss_contrast *contrast = &applied->penalty->contrasts[i];
        const double t = contrast_at(contrast, beta + applied->first);
        if (t == 0)
            continue;
        const double slope = copysign(lss_contrast_lambda(applied, i), t);
        gradient[applied->first + contrast->first] += slope;
        if (contrast->second != LSS_ZERO)
            gradient[applied->first + contrast->second] += contrast->opposed ? slope : -slope;
    }
}

bool lss_applied_may_jump(const lss_applied *applied)
{
    return lss_outer_jumps(applied->penalty) && !applied->no_jumps;
}

static bool has_kink(const lss_applied *applied, double lambda)
{
    return lss_outer_majoriser(applied, lambda, 0).slope > 0;
}

static uint32_t placed(const lss_applied *applied, size_t index)
{
    return index == LSS_ZERO ? LSS_ZERO : (uint32_t)(applied->first + index);
}

void lss_applied_structure(const lss_applied *applied, const double *beta, lss_structure *structure)
{
    const lss_penalty *penalty = applied->penalty;
    const double *own = beta + applied->first;
    lss_ties_start(structure, applied->first, applied->count);
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const lss_contrast *contrast = &penalty->contrasts[i];
        if (contrast_norm(contrast, own) == 0 && has_kink(applied, lss_contrast_lambda(applied, i)))
            lss_ties_join(structure, placed(applied, contrast->first),
                          placed(applied, contrast->second), contrast->opposed ? -1 : 1);
    }
    for (size_t i = 0; i < penalty->n_groups; i++) {
        const lss_group *group = &penalty->groups[i];
        if (group_norm(group, own) == 0 && has_kink(applied, lss_group_lambda(applied, i)))
            for (size_t j = 0; j < group->count; j++)
                lss_ties_join(structure, placed(applied, group->first + j), LSS_ZERO, 1);
    }
    for (size_t i = 0; i < penalty->n_orders; i++) {
        const lss_order *order = &penalty->orders[i];
        if (order_slack(order, own) == 0)
            lss_ties_join(structure, placed(applied, order->upper), placed(applied, order->lower),
                          1);
    }
    lss_ties_number(structure, applied->first, applied->count);
}

/* lambda p''(t), as far as it is positive. */
static double outer_curvature(const lss_applied *applied, double lambda, double t)
{
    const double ridge = lss_outer_majoriser(applied, lambda, t).ridge;
    const lss_penalty *penalty = applied->penalty;
    return penalty->outer == LSS_OUTER_BRIDGE ? ridge * (penalty->shape - 1) : ridge;
}

static double metric_row(const lss_group *group, size_t row, const double *b)
{
    double sum = 0;
    for (size_t j = 0; j < group->count; j++)
        sum += group->metric[j + row * group->count] * b[j];
    return sum;
}

/* The Hessian of p(t) is p'/t Q + (p'' - p'/t) u u', with u = Qb / t. Cost: O(count^3). */
static void add_group_curvature(const lss_applied *applied, size_t index, const double *own,
                                double *block, size_t stride)
{
    const lss_group *group = &applied->penalty->groups[index];
    const double lambda = lss_group_lambda(applied, index), t = group_norm(group, own);
    const lss_majoriser at = lss_outer_majoriser(applied, lambda, t);
    if (t == 0 || at.slope == INFINITY) {
        add_metric(group, at.ridge, block, stride);
        return;
    }
    const double across = at.slope / t + at.ridge;
    const double along = (outer_curvature(applied, lambda, t) - across) / (t * t);
    add_metric(group, across, block, stride);
    double *corner = block + group->first * (stride + 1);
    for (size_t j = 0; j < group->count; j++) {
        const double scale = along * metric_row(group, j, own + group->first);
        for (size_t i = 0; i <= j; i++) {
            const double entry = scale * metric_row(group, i, own + group->first);
            corner[i + j * stride] += entry;
            if (i < j)
                corner[j + i * stride] += entry;
        }
    }
}

void lss_applied_add_curvature(const lss_applied *applied, const double *beta, double *matrix,
                               size_t stride)
{
    const lss_penalty *penalty = applied->penalty;
    const double *own = beta + applied->first;
    double *block = matrix + applied->first * (stride + 1);
    const size_t n_curved = lss_outer_has_ridge(penalty) ? penalty->n_contrasts : 0;
    for (size_t i = 0; i < n_curved; i++) {
        const lss_contrast *contrast = &penalty->contrasts[i];
        const double t = contrast_norm(contrast, own);
        add_contrast(contrast, outer_curvature(applied, lss_contrast_lambda(applied, i), t), block,
                     stride);
    }
    for (size_t i = 0; i < penalty->n_groups; i++)
        add_group_curvature(applied, i, own, block, stride);
}
