#include "optimizers/columnwise/screen.h"

#include <math.h>
#include <stdlib.h>

/* The set may grow by this many units, or by half, at a time. */
enum { LEAST_INTAKE = 40, LEAST_DISMISSAL = 16 };

/* Pressures: below which a zero is idle, below which the strong rule admits nothing however long
 * the step in lambda, and above which a zero is not optimal. */
static const double IDLE = 0.7, HOPEFUL = 0.8, BROKEN = 1 + 1e-9;

typedef struct lss_candidate {
    size_t unit;
    double pressure;
} candidate;

lss_screen lss_screen_create(const lss_design *design, lss_arena *arena)
{
    return (lss_screen){LSS_NEW(arena, double, design->n_terms),
                        LSS_NEW(arena, candidate, design->n_coefficients)};
}

static bool is_zero(const lss_unit *unit, const double *beta)
{
    for (size_t j = unit->first; j < unit->first + unit->count; j++)
        if (beta[j] != 0)
            return false;
    return true;
}

void lss_screen_admit_nonzero(lss_working_set *set, const lss_fit *fit)
{
    for (size_t u = 0; u < set->units.count; u++)
        if (!set->is_member[u] && !is_zero(&set->units.list[u], fit->beta))
            lss_working_add(set, u);
}

static int by_falling_pressure(const void *left, const void *right)
{
    const candidate *a = left, *b = right;
    if (a->pressure != b->pressure)
        return a->pressure > b->pressure ? -1 : 1;
    return a->unit < b->unit ? -1 : 1;
}

static bool admit(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                  const double *gradient, bool by_strong_rule)
{
    const size_t n_before = set->n_members;
    size_t n_candidates = 0;
    for (size_t u = 0; u < set->units.count; u++) {
        const lss_unit *unit = &set->units.list[u];
        if (set->is_member[u] || (unit->count == 1 && fit->aliased[unit->first]))
            continue;
        const lss_applied *applied = &fit->penalties[unit->term];
        const double pressure = lss_unit_pressure(unit, applied, gradient);
        const double previous = screen->lambdas[unit->term];
        const double cutoff = by_strong_rule && previous > applied->lambda
                                  ? fmax(2 - previous / applied->lambda, HOPEFUL)
                                  : BROKEN;
        if (pressure == INFINITY)
            lss_working_add(set, u);
        else if (pressure > cutoff)
            screen->candidates[n_candidates++] = (candidate){u, pressure};
    }
    qsort(screen->candidates, n_candidates, sizeof *screen->candidates, by_falling_pressure);
    for (size_t i = 0; i < n_candidates && i < LEAST_INTAKE + n_before / 2; i++)
        lss_working_add(set, screen->candidates[i].unit);
    return set->n_members > n_before;
}

static void dismiss_idle(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                         const double *beta, const double *gradient)
{
    size_t n_idle = 0;
    for (size_t i = 0; i < set->n_members; i++) {
        const lss_unit *unit = &set->units.list[set->members[i]];
        if (is_zero(unit, fit->beta) && is_zero(unit, beta) &&
            lss_unit_pressure(unit, &fit->penalties[unit->term], gradient) < IDLE)
            screen->candidates[n_idle++].unit = set->members[i];
    }
    if (n_idle < LEAST_DISMISSAL + set->n_members / 16)
        return;
    for (size_t i = 0; i < n_idle; i++)
        set->is_member[screen->candidates[i].unit] = false;
    lss_working_compact(set);
}

void lss_screen_anticipate(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                           const double *beta, const double *gradient)
{
    dismiss_idle(screen, set, fit, beta, gradient);
    admit(screen, set, fit, gradient, true);
    for (size_t t = 0; t < set->design->n_terms; t++)
        screen->lambdas[t] = fit->penalties[t].lambda;
}

bool lss_screen_check(lss_screen *screen, lss_working_set *set, const lss_fit *fit,
                      const double *gradient)
{
    return admit(screen, set, fit, gradient, false);
}
