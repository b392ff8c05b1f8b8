#include "core/family/differences.h"

#include <math.h>

enum { MAX_TRIALS = 60, MAX_SMOOTHINGS = 4 };

/* The change that a step aims for, and the factor by which it may miss. */
static const double CHANGE = 4e-3, SLACK = 4;

typedef struct {
    lss_law *law;
    lss_row_function function;
    double centre; /**< The function's value at theta. */
} site;

/* The first four derivatives, each times that power of the step. */
typedef struct {
    double step, first, second, third, fourth;
} stencil;

/* The change in the function when parameters k and l move. */
static double change(const site *at, size_t k, double move_k, size_t l, double move_l)
{
    double *theta = at->law->theta;
    const double theta_k = theta[k], theta_l = theta[l];
    theta[k] += move_k;
    theta[l] += move_l;
    const double value = at->function.evaluate(at->law, at->function.context);
    theta[k] = theta_k;
    theta[l] = theta_l;
    return value - at->centre;
}

static stencil probe(const site *at, size_t k, double step)
{
    const double h = (at->law->theta[k] + step) - at->law->theta[k];
    const double up = change(at, k, h, k, 0), down = change(at, k, -h, k, 0);
    const double far_up = change(at, k, 2 * h, k, 0), far_down = change(at, k, -2 * h, k, 0);
    const double odd = up - down, far_odd = far_up - far_down;
    const double even = up + down, far_even = far_up + far_down;
    return (stencil){h, (8 * odd - far_odd) / 12, (16 * even - far_even) / 12, far_odd / 2 - odd,
                     far_even - 4 * even};
}

/* Once a step has been too long, none grows again; so the search cannot cycle. */
static stencil find_stencil(const site *at, size_t k)
{
    const lss_parameter *range = &at->law->family->parameters[k];
    const double theta = at->law->theta[k], magnitude = fmax(1, fabs(at->centre) / 100);
    const double longest = fmin(theta - range->lower, range->upper - theta) * CHANGE;
    double step = isfinite(longest) ? longest : CHANGE * (theta == 0 ? 1 : fabs(theta));
    bool may_grow = true;
    stencil found = {0};
    for (int trial = 0, smoothings = 0; trial < MAX_TRIALS; trial++) {
        found = probe(at, k, step);
        const double size =
            fmax(fabs(found.first) / magnitude, sqrt(fabs(found.second) / magnitude));
        const double higher = fabs(found.third) + fabs(found.fourth);
        const double lower = fabs(found.first) + fabs(found.second);
        if (!isfinite(higher) || size > CHANGE * SLACK) {
            step *= isfinite(higher) ? fmax(CHANGE / size, 1.0 / 64) : 1.0 / 16;
            may_grow = false;
        } else if (higher > 3e-3 * lower + 1e-10 * magnitude && smoothings++ < MAX_SMOOTHINGS) {
            step /= SLACK;
            may_grow = false;
        } else if (may_grow && size < CHANGE / SLACK && step < longest) {
            step = fmin(step * fmin(CHANGE / size, 64), longest);
        } else {
            break;
        }
    }
    return found;
}

/* The second difference along the diagonal of two steps holds the mixed derivative twice. */
static double mixed_derivative(const site *at, size_t k, stencil along_k, size_t l, stencil along_l)
{
    const double h = along_k.step, g = along_l.step;
    const double even = change(at, k, h, l, g) + change(at, k, -h, l, -g);
    const double far_even = change(at, k, 2 * h, l, 2 * g) + change(at, k, -2 * h, l, -2 * g);
    return ((16 * even - far_even) / 12 - along_k.second - along_l.second) / (2 * h * g);
}

void lss_add_differences(lss_law *law, lss_row_function function, size_t first, size_t end,
                         const lss_derivatives *out, size_t i)
{
    const site at = {law, function, function.evaluate(law, function.context)};
    if (out->log_density)
        out->log_density[i] += at.centre;
    if (!isfinite(at.centre) || (!out->score && !out->hessian))
        return;
    stencil along[LSS_MAX_PARAMETERS];
    for (size_t k = first; k < end; k++) {
        along[k] = find_stencil(&at, k);
        if (out->score)
            out->score[k][i] += along[k].first / along[k].step;
        if (!out->hessian)
            continue;
        out->hessian[lss_pair(k, k)][i] += along[k].second / along[k].step / along[k].step;
        for (size_t l = first; l < k; l++)
            out->hessian[lss_pair(k, l)][i] += mixed_derivative(&at, k, along[k], l, along[l]);
    }
}

static double log_density_at(lss_law *law, const void *y)
{
    return lss_law_log_density(law, *(const double *)y);
}

lss_row_function lss_log_density_at(const double *y)
{
    return (lss_row_function){log_density_at, y};
}
