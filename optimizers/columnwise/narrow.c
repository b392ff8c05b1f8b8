#include "optimizers/columnwise/narrow.h"

#include "core/design/build.h"

#include <string.h>

typedef struct stored_basis {
    const lss_matrix *matrix;
    const size_t *columns;
} stored_basis;

static void evaluate_stored(const lss_term *term, const lss_values *values, size_t first,
                            size_t count, const lss_basis *basis)
{
    const stored_basis *self = term->state;
    (void)values;
    for (size_t j = 0; j < term->n_basis; j++)
        lss_matrix_read(self->matrix, self->columns[j], (lss_range){first, first + count},
                        basis->dense + j * basis->stride);
}

static const lss_term_kind stored_term = {.name = "stored", .evaluate = evaluate_stored};

/* Turns the copy of a term into its chosen units, whose coefficients are in `columns`. */
static void keep_units(lss_term *term, lss_applied *applied, const lss_working_set *set,
                       lss_selection chosen, const size_t *columns, lss_arena *arena)
{
    lss_penalty_part part;
    lss_penalty_part_init(&part, applied, &set->units, chosen.count, chosen.columns, arena);
    const stored_basis state = {set->matrix, columns};
    const size_t count = part.n_coefficients;
    *term = (lss_term){.kind = &stored_term,
                       .label = term->label,
                       .parameter = term->parameter,
                       .state = LSS_COPY(arena, stored_basis, &state, 1),
                       .shape = {.n_dense = count},
                       .n_basis = count,
                       .n_coefficients = count,
                       .penalty = part.penalty};
    for (size_t j = 0; j < count; j++)
        lss_sparse_add(&term->map, arena, j, j, 1);
    applied->factors = part.factors;
}

static void narrow_terms(lss_narrow *narrow, const lss_working_set *set, lss_applied *penalties,
                         size_t *chosen)
{
    lss_design *design = &narrow->design;
    design->n_coefficients = 0;
    for (size_t t = 0, u = 0; t < design->n_terms; t++) {
        lss_term *term = &design->terms[t];
        size_t *columns = narrow->coefficient + design->n_coefficients, n_chosen = 0, count = 0;
        const bool separable = lss_term_is_separable(term);
        for (; u < set->units.count && set->units.list[u].term == t; u++) {
            if (separable && !set->is_member[u])
                continue;
            chosen[n_chosen++] = u;
            for (size_t j = 0; j < set->units.list[u].count; j++)
                columns[count++] = set->units.list[u].first + j;
        }
        if (count < term->n_coefficients)
            keep_units(term, &penalties[t], set, (lss_selection){n_chosen, chosen}, columns,
                       &narrow->arena);
        penalties[t].first = design->n_coefficients;
        penalties[t].count = count;
        penalties[t].penalty = &term->penalty;
        design->n_coefficients += count;
    }
}

lss_status lss_narrow_init(lss_narrow *narrow, const lss_working_set *set,
                           const lss_problem *problem, const lss_fit *fit, lss_error *err)
{
    const lss_design *wide = problem->design;
    *narrow = (lss_narrow){.design = *wide, .problem = *problem};
    lss_arena *arena = &narrow->arena;
    lss_design *design = &narrow->design;
    narrow->problem.design = design;
    design->terms = LSS_COPY(arena, lss_term, wide->terms, wide->n_terms);
    design->predictors = LSS_COPY(arena, lss_additive, wide->predictors, wide->n_parameters);
    narrow->coefficient = LSS_NEW(arena, size_t, wide->n_coefficients);
    lss_applied *penalties = LSS_COPY(arena, lss_applied, fit->penalties, wide->n_terms);
    size_t *chosen = LSS_NEW(arena, size_t, set->units.count);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    narrow_terms(narrow, set, penalties, chosen);
    lss_design_lay_out(design);
    const lss_status status = lss_fit_init(&narrow->fit, &narrow->problem, arena, err);
    if (status != LSS_OK)
        return status;
    narrow->fit.penalties = penalties;
    narrow->fit.loglik = fit->loglik;
    memcpy(narrow->fit.smoothing, fit->smoothing, wide->n_quadratics * sizeof *fit->smoothing);
    for (size_t j = 0; j < design->n_coefficients; j++) {
        narrow->fit.beta[j] = fit->beta[narrow->coefficient[j]];
        narrow->fit.aliased[j] = fit->aliased[narrow->coefficient[j]];
    }
    return LSS_OK;
}
