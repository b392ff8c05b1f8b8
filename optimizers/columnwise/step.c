#include "optimizers/columnwise/step.h"

#include "core/solver/solver.h"

/* Describes the set's problem but for beta, pull and `negligible`. False if it is not separable,
 * or if the arena has failed. */
static bool separate(const lss_working_set *set, const lss_fit *fit, lss_separable *problem,
                     lss_arena *arena)
{
    problem->size = set->size;
    problem->hessian = set->hessian;
    problem->applied = LSS_NEW(arena, const lss_applied *, set->size);
    problem->lambda = LSS_NEW(arena, double, set->size);
    for (size_t s = 0; s < set->n_members && !arena->failed; s++) {
        const lss_unit *unit = &set->units.list[set->members[s]];
        const lss_applied *applied = &fit->penalties[unit->term];
        if (unit->kind == LSS_UNIT_GROUP || unit->kind == LSS_UNIT_TERM ||
            applied->penalty->outer == LSS_OUTER_BRIDGE || applied->penalty->outer == LSS_OUTER_L0)
            return false;
        problem->applied[s] = applied;
        problem->lambda[s] = unit->kind == LSS_UNIT_FREE ? 0 : lss_unit_lambda(unit, applied);
    }
    return !arena->failed;
}

/* One penalty for each run of members that belong to the same term. Returns their number. */
static size_t place_penalties(const lss_working_set *set, const lss_fit *fit,
                              lss_applied *penalties, lss_penalty_part *parts, lss_arena *arena)
{
    size_t count = 0;
    for (size_t first = 0, end = 0; first < set->n_members; first = end) {
        const lss_unit *unit = &set->units.list[set->members[first]];
        while (end < set->n_members && set->units.list[set->members[end]].term == unit->term)
            end++;
        lss_applied *placed = &penalties[count];
        *placed = fit->penalties[unit->term];
        if (unit->kind != LSS_UNIT_TERM) {
            lss_penalty_part *part = &parts[count];
            lss_penalty_part_init(part, placed, &set->units, end - first, set->members + first,
                                  arena);
            placed->penalty = &part->penalty;
            placed->factors = part->factors;
            placed->count = part->n_coefficients;
        }
        placed->first = set->slot[unit->first];
        count++;
    }
    return count;
}

static lss_status solve_by_active_set(const lss_working_set *set, const lss_fit *fit, double *beta,
                                      const double *pull, bool *optimal, lss_arena *arena,
                                      lss_error *err)
{
    lss_applied *penalties = LSS_NEW(arena, lss_applied, set->n_members);
    lss_penalty_part *parts = LSS_NEW(arena, lss_penalty_part, set->n_members);
    const double *origin = LSS_COPY(arena, double, beta, set->size);
    const size_t count = arena->failed ? 0 : place_penalties(set, fit, penalties, parts, arena);
    lss_solver *solver = NULL;
    lss_status status = lss_arena_status(arena, err);
    if (status == LSS_OK)
        status = lss_solver_create(set->size, count, penalties, &solver, err);
    const lss_quadratic_model model = {set->hessian, pull, origin, false};
    if (status == LSS_OK)
        status = lss_solver_minimise(solver, &model, beta, optimal, err);
    lss_solver_free(solver);
    return status;
}

lss_status lss_working_step(const lss_working_set *set, const lss_fit *fit,
                            lss_separable_method *method, double negligible, double *beta,
                            double *pull, bool *optimal, lss_error *err)
{
    lss_arena arena = {0};
    lss_separable problem = {.beta = beta, .pull = pull, .negligible = negligible};
    *optimal = set->size == 0;
    if (!*optimal && separate(set, fit, &problem, &arena))
        method(&problem, &arena, optimal);
    lss_status status = lss_arena_status(&arena, err);
    if (status == LSS_OK && !*optimal)
        status = solve_by_active_set(set, fit, beta, pull, optimal, &arena, err);
    lss_arena_free(&arena);
    return status;
}
