#include "optimizers/resampling/folds.h"

#include "core/numeric/random.h"

/* The deck holds the folds' numbers in rotation. Each stratum draws from its own stretch of it. */
typedef struct {
    uint16_t *cards;
    size_t *next, *end; /* Per stratum. */
    lss_random random;
} deck;

static void cut(deck *d, const lss_units *units, size_t n_folds)
{
    for (size_t c = 0; c < units->n_copies; c++)
        d->cards[c] = (uint16_t)(c % n_folds);
    for (size_t u = 0; u < units->count; u++)
        d->end[units->strata[u]] += units->copies[u];
    for (size_t s = 1; s < units->n_strata; s++) {
        d->next[s] = d->end[s - 1];
        d->end[s] += d->next[s];
    }
}

static uint16_t draw(deck *d, size_t stratum)
{
    const size_t top = d->next[stratum]++;
    const size_t place = top + lss_random_below(&d->random, d->end[stratum] - top);
    const uint16_t card = d->cards[place];
    d->cards[place] = d->cards[top];
    return card;
}

lss_status lss_folds_deal(lss_folds *folds, const lss_units *units, size_t n_folds, uint64_t seed,
                          lss_arena *arena, lss_error *err)
{
    if (units->n_copies < n_folds)
        return LSS_FAIL(err, LSS_ERROR_DATA, "%zu %s are too few for %zu folds", units->n_copies,
                        units->noun, n_folds);
    folds->units = units;
    folds->first_copy = LSS_NEW(arena, size_t, units->count);
    folds->of_copy = LSS_NEW(arena, uint16_t, units->n_copies);
    deck d = {.random = lss_random_stream(seed, 0)};
    d.cards = LSS_NEW(arena, uint16_t, units->n_copies);
    d.next = LSS_NEW(arena, size_t, units->n_strata);
    d.end = LSS_NEW(arena, size_t, units->n_strata);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);
    cut(&d, units, n_folds);
    for (size_t u = 0, dealt = 0; u < units->count; u++) {
        folds->first_copy[u] = dealt;
        for (size_t c = 0; c < units->copies[u]; c++)
            folds->of_copy[dealt++] = draw(&d, units->strata[u]);
    }
    return LSS_OK;
}

double lss_folds_share(const lss_folds *folds, size_t row, size_t fold)
{
    const size_t unit = folds->units->of_row[row], copies = folds->units->copies[unit];
    size_t inside = 0;
    for (size_t c = 0; c < copies; c++)
        inside += folds->of_copy[folds->first_copy[unit] + c] == fold;
    return inside > 0 ? (double)inside / (double)copies : 0;
}
