#include "optimizers/columnwise/units.h"

#include "core/solver/outer.h"

#include <cblas.h>
#include <string.h>

bool lss_term_is_separable(const lss_term *term)
{
    const lss_penalty *penalty = &term->penalty;
    if (!lss_penalty_has_lambda(penalty) || penalty->n_orders > 0 || term->n_quadratics > 0)
        return false;
    for (size_t i = 0; i < penalty->n_contrasts; i++)
        if (penalty->contrasts[i].second != LSS_ZERO ||
            (i > 0 && penalty->contrasts[i].first <= penalty->contrasts[i - 1].first))
            return false;
    return true;
}

/* Writes each unit at the place of its first coefficient, and leaves a count of 0 at the others. */
static lss_status mark_units(const lss_term *term, size_t t, lss_unit *own, lss_arena *arena,
                             lss_error *err)
{
    const lss_penalty *penalty = &term->penalty;
    const size_t first = term->first_coefficient;
    if (!lss_term_is_separable(term) &&
        (lss_penalty_has_lambda(penalty) || penalty->n_orders > 0)) {
        own[0] = (lss_unit){LSS_UNIT_TERM, t, first, term->n_coefficients, 0, NULL};
        return LSS_OK;
    }
    for (size_t j = 0; j < term->n_coefficients; j++)
        own[j] = (lss_unit){LSS_UNIT_FREE, t, first + j, 1, 0, NULL};
    for (size_t i = 0; i < penalty->n_contrasts; i++) {
        const size_t j = penalty->contrasts[i].first;
        own[j] = (lss_unit){LSS_UNIT_SINGLE, t, first + j, 1, i, NULL};
    }
    lss_status status = LSS_OK;
    for (size_t i = 0; i < penalty->n_groups && status == LSS_OK; i++) {
        const lss_group *group = &penalty->groups[i];
        double *factor = LSS_NEW(arena, double, (group->count + 1) * group->count);
        if (!factor)
            return LSS_OUT_OF_MEMORY(err);
        status = lss_metric_factor(group, factor, err);
        for (size_t j = 0; j < group->count; j++)
            own[group->first + j] = (lss_unit){LSS_UNIT_GROUP,           t,
                                               first + group->first,     j == 0 ? group->count : 0,
                                               penalty->n_contrasts + i, factor};
    }
    return status;
}

lss_status lss_units_init(lss_units *units, const lss_design *design, lss_arena *arena,
                          lss_error *err)
{
    *units = (lss_units){.list = LSS_NEW(arena, lss_unit, design->n_coefficients + 1)};
    lss_status status = lss_arena_status(arena, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        status = mark_units(term, t, units->list + term->first_coefficient, arena, err);
    }
    for (size_t j = 0; j < design->n_coefficients && status == LSS_OK; j++)
        if (units->list[j].count > 0)
            units->list[units->count++] = units->list[j];
    return status;
}

double lss_unit_lambda(const lss_unit *unit, const lss_applied *applied)
{
    return unit->kind == LSS_UNIT_SINGLE
               ? lss_contrast_lambda(applied, unit->item)
               : lss_group_lambda(applied, unit->item - applied->penalty->n_contrasts);
}

double lss_unit_pressure(const lss_unit *unit, const lss_applied *applied, const double *gradient)
{
    if (unit->kind == LSS_UNIT_FREE || unit->kind == LSS_UNIT_TERM)
        return INFINITY;
    double size = fabs(gradient[unit->first]);
    if (unit->kind == LSS_UNIT_GROUP) {
        const int count = (int)unit->count;
        double *whitened = unit->factor + unit->count * unit->count;
        memcpy(whitened, gradient + unit->first, unit->count * sizeof *whitened);
        cblas_dtrsv(CblasColMajor, CblasLower, CblasNoTrans, CblasNonUnit, count, unit->factor,
                    count, whitened, 1);
        size = cblas_dnrm2(count, whitened, 1);
    }
    const double threshold = lss_outer_jump(applied, lss_unit_lambda(unit, applied)).threshold;
    return threshold > 0 ? size / threshold : INFINITY;
}

void lss_penalty_part_init(lss_penalty_part *part, const lss_applied *applied,
                           const lss_units *units, size_t count, const size_t *chosen,
                           lss_arena *arena)
{
    size_t n_singles = 0;
    for (size_t i = 0; i < count; i++)
        n_singles += units->list[chosen[i]].kind == LSS_UNIT_SINGLE;
    const lss_penalty *whole = applied->penalty;
    *part = (lss_penalty_part){.penalty = *whole,
                               .contrasts = LSS_NEW(arena, lss_contrast, n_singles),
                               .groups = LSS_NEW(arena, lss_group, count - n_singles),
                               .factors = applied->factors ? LSS_NEW(arena, double, count) : NULL};
    lss_penalty *penalty = &part->penalty;
    penalty->contrasts = part->contrasts;
    penalty->groups = part->groups;
    penalty->n_contrasts = penalty->n_groups = 0;
    for (size_t i = 0; i < count && !arena->failed; i++) {
        const lss_unit *unit = &units->list[chosen[i]];
        const bool single = unit->kind == LSS_UNIT_SINGLE;
        if (applied->factors && part->factors && unit->kind != LSS_UNIT_FREE)
            part->factors[single ? penalty->n_contrasts : n_singles + penalty->n_groups] =
                applied->factors[unit->item];
        if (single) {
            part->contrasts[penalty->n_contrasts] = whole->contrasts[unit->item];
            part->contrasts[penalty->n_contrasts++].first = (uint32_t)part->n_coefficients;
        } else if (unit->kind == LSS_UNIT_GROUP) {
            part->groups[penalty->n_groups] = whole->groups[unit->item - whole->n_contrasts];
            part->groups[penalty->n_groups++].first = part->n_coefficients;
        }
        part->n_coefficients += unit->count;
    }
}
