#include "optimizers/tuning/adaptive.h"

static bool is_used(const lss_design *design, lss_adaptive kind)
{
    for (size_t t = 0; t < design->n_terms; t++)
        if (lss_adaptive_of(&design->terms[t]) == kind)
            return true;
    return false;
}

/* What is 0 in the pilot gets an infinite factor, and stays 0. */
static const double *factors_from(const lss_applied *applied, const double *pilot, lss_arena *arena)
{
    const size_t count = applied->penalty->n_contrasts + applied->penalty->n_groups;
    double *factors = LSS_NEW(arena, double, count);
    if (!factors)
        return NULL;
    lss_applied_norms(applied, pilot, factors);
    for (size_t i = 0; i < count; i++)
        factors[i] = 1 / factors[i];
    return factors;
}

lss_status lss_engine_adapt(lss_engine *engine, lss_error *err)
{
    const lss_design *design = engine->problem.design;
    lss_arena scratch = {0};
    double *joint = LSS_NEW(&scratch, double, design->n_coefficients), *single[LSS_N_KAPPAS];
    for (size_t i = 0; i < LSS_N_KAPPAS; i++)
        single[i] = LSS_NEW(&scratch, double, design->n_coefficients);
    lss_status status = lss_arena_status(&scratch, err);
    if (status == LSS_OK && is_used(design, LSS_ADAPTIVE_ML))
        status = lss_pilot_by_likelihood(engine, joint, err);
    if (status == LSS_OK && (is_used(design, LSS_ADAPTIVE_CR) || is_used(design, LSS_ADAPTIVE_PCR)))
        status = lss_pilot_by_components(&engine->problem, &engine->fit, single, err);

    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_adaptive kind = lss_adaptive_of(&design->terms[t]);
        for (size_t i = 0; i < LSS_N_KAPPAS && kind != LSS_ADAPTIVE_NONE; i++)
            engine->factors[i][t] =
                i > 0 && kind != LSS_ADAPTIVE_PCR
                    ? engine->factors[0][t]
                    : factors_from(&engine->fit.penalties[t],
                                   kind == LSS_ADAPTIVE_ML ? joint : single[i], &engine->arena);
    }
    lss_arena_free(&scratch);
    return status == LSS_OK ? lss_arena_status(&engine->arena, err) : status;
}
