#include "core/family/differences.h"

#include <math.h>

enum { MAX_TRIALS = 60, MAX_SMOOTHINGS = 6 };

/* The change that a step aims for, the factor by which it may miss, and one that is too small. */
static const double CHANGE = 4e-3, SLACK = 4, FAINT = 1e-8;
/* The most that rounding in a family's callbacks is thought to add to a difference. */
static const double NOISE = 1e-6;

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

/* Differences are judged against 1, or against the function where its rounding is coarser. */
static double magnitude(const site *at)
{
    return fmax(1, fabs(at->centre) / 100);
}

static double roughness(stencil s)
{
    return fabs(s.third) / 30 + fabs(s.fourth);
}

static bool is_rough(const site *at, stencil s)
{
    return roughness(s) > 3e-6 * (fabs(s.first) + fabs(s.second)) + 1e-11 * magnitude(at);
}

/* A step over which the function changes by about CHANGE. Once one has been too long, none grows
 * again, so the search cannot cycle. */
static stencil scaled_stencil(const site *at, size_t k)
{
    const lss_parameter *range = &at->law->family->parameters[k];
    const double theta = at->law->theta[k];
    const double room = fmin(theta - range->lower, range->upper - theta);
    double step = CHANGE * (isfinite(room) ? room : theta == 0 ? 1 : fabs(theta));
    double longest = room / 8;
    stencil found = {0};
    for (int trial = 0; trial < MAX_TRIALS; trial++) {
        found = probe(at, k, step);
        const double size =
            fmax(fabs(found.first) / magnitude(at), sqrt(fabs(found.second) / magnitude(at)));
        /* Within a range, a longer step is only worth its cost where rounding would show. */
        const bool faint =
            isfinite(room) ? fabs(found.first) + fabs(found.second) < FAINT : size < CHANGE / SLACK;
        if (!isfinite(roughness(found)))
            longest = step /= 16;
        else if (size > CHANGE * SLACK)
            longest = step *= fmax(CHANGE / size, 1.0 / 64);
        else if (faint && step < longest && !is_rough(at, found))
            step = fmin(step * fmin(CHANGE / size, 64), longest);
        else
            break;
    }
    return found;
}

/* A small change may still hide a kink or a sharp bend, which a shorter step avoids. If that does
 * not help, the roughness is noise, and the longer step is the better. */
static stencil find_stencil(const site *at, size_t k)
{
    stencil found = scaled_stencil(at, k);
    for (int trial = 0; trial < MAX_SMOOTHINGS && is_rough(at, found); trial++) {
        const stencil shorter = probe(at, k, found.step / SLACK);
        if (!(roughness(shorter) < roughness(found) / 2) &&
            roughness(found) < NOISE * magnitude(at))
            break;
        found = shorter;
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
