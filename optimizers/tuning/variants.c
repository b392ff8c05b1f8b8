#include "optimizers/tuning/variants.h"

#include "optimizers/tuning/adaptive.h"

static bool has_values(const lss_dial *dial, const lss_penalty *penalty)
{
    bool same = dial->count == penalty->n_alphas;
    for (size_t i = 0; same && i < dial->count; i++)
        same = dial->values[i] == penalty->alphas[i];
    return same;
}

static const lss_dial *dial_of(lss_variants *variants, const lss_design *design,
                               const lss_term *term, lss_arena *arena)
{
    for (size_t d = 0; d < variants->n_dials; d++)
        if (has_values(&variants->dials[d], &term->penalty))
            return &variants->dials[d];
    const char *parameter = design->distribution.family.parameters[term->parameter].name;
    lss_dial *dial = &variants->dials[variants->n_dials++];
    *dial = (lss_dial){lss_arena_format(arena, "alpha.%s.%s", parameter, term->label),
                       term->penalty.n_alphas, term->penalty.alphas, 0};
    return dial;
}

lss_variants lss_variants_make(const lss_design *design, lss_arena *arena)
{
    lss_variants variants = {.dials = LSS_NEW(arena, lss_dial, design->n_terms + 1)};
    variants.of_term = LSS_NEW(arena, const lss_dial *, design->n_terms);
    bool has_kappa = false;
    for (size_t t = 0; t < design->n_terms && !arena->failed; t++) {
        const lss_term *term = &design->terms[t];
        if (lss_penalty_has_lambda(&term->penalty) && term->penalty.n_alphas > 1)
            variants.of_term[t] = dial_of(&variants, design, term, arena);
        has_kappa |= lss_adaptive_of(term) == LSS_ADAPTIVE_PCR;
    }
    if (variants.n_dials == 1)
        variants.dials->name = "alpha";
    if (has_kappa) {
        variants.kappa = &variants.dials[variants.n_dials];
        variants.dials[variants.n_dials++] = (lss_dial){"kappa", LSS_N_KAPPAS, lss_kappas, 0};
    }
    return variants;
}

void lss_variants_apply(const lss_variants *variants, const lss_design *design,
                        lss_setting *setting)
{
    for (size_t t = 0; t < design->n_terms; t++) {
        const lss_penalty *penalty = &design->terms[t].penalty;
        const lss_dial *dial = variants->of_term[t];
        setting->alphas[t] = penalty->n_alphas > 0 ? penalty->alphas[dial ? dial->position : 0] : 1;
    }
    setting->kappa = variants->kappa ? variants->kappa->position : 0;
}
