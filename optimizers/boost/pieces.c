#include "optimizers/boost/pieces.h"

#include "core/base/limits.h"

#include <math.h>

static bool is_fused(const lss_penalty *penalty)
{
    for (size_t c = 0; c < penalty->n_contrasts; c++)
        if (penalty->contrasts[c].second != LSS_ZERO)
            return true;
    return false;
}

static bool is_diagonal(const lss_term *term)
{
    bool diagonal = term->is_sparse;
    for (size_t q = 0; q < term->n_quadratics && diagonal; q++) {
        const lss_sparse *s = &term->quadratics[q].matrix;
        for (size_t e = 0; e < s->count; e++)
            diagonal &= s->entries[e].row == s->entries[e].column;
    }
    return diagonal;
}

/* Fills `pieces`, which has room for one per coefficient, and returns their number. */
static size_t split(const lss_term *term, size_t t, lss_piece *pieces)
{
    const lss_penalty *penalty = &term->penalty;
    if (!lss_penalty_has_lambda(penalty) || is_fused(penalty)) {
        pieces[0] = (lss_piece){.term = t,
                                .count = term->n_coefficients,
                                .is_fused = is_fused(penalty),
                                .is_diagonal = is_diagonal(term)};
        return 1;
    }
    size_t count = 0;
    for (size_t g = 0; g < penalty->n_groups; g++)
        pieces[penalty->groups[g].first].group = &penalty->groups[g];
    for (size_t j = 0; j < term->n_coefficients; j += pieces[count++].count) {
        const lss_group *group = pieces[j].group;
        pieces[count] =
            (lss_piece){.term = t, .first = j, .count = group ? group->count : 1, .group = group};
    }
    return count;
}

static lss_status check(const lss_term *term, size_t count, const lss_piece *pieces, lss_error *err)
{
    const lss_penalty *penalty = &term->penalty;
    const char *unused = NULL;
    if (lss_penalty_has_lambda(penalty))
        unused = !isnan(penalty->lambda)                               ? "lambda="
                 : penalty->outer != LSS_OUTER_LASSO                   ? "penalty="
                 : penalty->n_alphas > 1                               ? "a list for alpha="
                 : penalty->adaptive != LSS_ADAPTIVE_NONE && count > 1 ? "adaptive="
                                                                       : NULL;
    if (unused)
        return LSS_FAIL(err, LSS_ERROR_DATA,
                        "%s: boosting shrinks and selects by stopping early, so it has no use for "
                        "%s. Leave that out, or use another optimizer",
                        term->label, unused);
    for (size_t i = 0; i < count; i++)
        if (!pieces[i].is_diagonal && pieces[i].count > LSS_MAX_BASIS_SIZE)
            return LSS_FAIL(err, LSS_ERROR_DATA,
                            "%s: a base learner has at most %d linked coefficients, and this one "
                            "would have %zu. Use another optimizer",
                            term->label, LSS_MAX_BASIS_SIZE, pieces[i].count);
    return LSS_OK;
}

/* The piece that holds a coefficient. */
static lss_piece *find(size_t count, lss_piece *pieces, size_t coefficient)
{
    while (count > 1) {
        const size_t half = count / 2;
        pieces += pieces[half].first <= coefficient ? half : 0;
        count -= half;
    }
    return pieces;
}

static void copy_maps(const lss_sparse *z, size_t count, lss_piece *pieces, lss_arena *arena)
{
    for (size_t e = 0; e < z->count; e++) {
        const size_t row = z->entries[e].row;
        lss_range *basis = &find(count, pieces, z->entries[e].column)->basis;
        basis->first = basis->end == 0 || row < basis->first ? row : basis->first;
        basis->end = row >= basis->end ? row + 1 : basis->end;
    }
    if (pieces->is_diagonal)
        return;
    for (lss_piece *piece = pieces; piece < pieces + count; piece++)
        piece->map = LSS_NEW(arena, double, (piece->basis.end - piece->basis.first) * piece->count);
    for (size_t e = 0; e < z->count && !arena->failed; e++) {
        const lss_entry entry = z->entries[e];
        const lss_piece *piece = find(count, pieces, entry.column);
        const size_t height = piece->basis.end - piece->basis.first;
        piece->map[(entry.column - piece->first) * height + entry.row - piece->basis.first] +=
            entry.value;
    }
}

lss_status lss_pieces_init(lss_pieces *pieces, const lss_design *design, lss_arena *arena,
                           lss_error *err)
{
    *pieces = (lss_pieces){0, LSS_NEW(arena, lss_piece, design->n_coefficients)};
    lss_status status = lss_arena_status(arena, err);
    for (size_t t = 0; t < design->n_terms && status == LSS_OK; t++) {
        const lss_term *term = &design->terms[t];
        if (term->n_coefficients == 0 || (term->kind->flags & LSS_TERM_INTERCEPT))
            continue;
        lss_piece *own = pieces->items + term->first_coefficient;
        const size_t count = split(term, t, own);
        status = check(term, count, own, err);
        if (status == LSS_OK)
            copy_maps(&term->map, count, own, arena);
        for (size_t i = 0; i < count; i++)
            pieces->items[pieces->count++] = own[i];
    }
    return status == LSS_OK ? lss_arena_status(arena, err) : status;
}
