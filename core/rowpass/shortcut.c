#include "core/rowpass/shortcut.h"

#include "core/rowpass/bundles.h"
#include "core/rowpass/kernels.h"

#include <string.h>

struct lss_shortcut {
    const lss_bundles *bundles;
    lss_summer summer;
    double *amplitudes, *score; /* Of the bundles. */
    size_t n_enrolled;
    lss_gram **grams; /* Room for those of a request. */
};

typedef struct lss_counterpart {
    lss_gram bundled;      /* G. */
    lss_sparse map;        /* M, in the dense slots of the two grams. */
    double *half, *turned; /* M'G, and its transpose. */
} counterpart;

#define NO_SLOT SIZE_MAX

lss_status lss_shortcut_find(const lss_summer *plain, lss_shortcut **shortcut, lss_arena *arena,
                             lss_error *err)
{
    const lss_frame *frame = &plain->data->frame;
    const lss_bundles *bundles = lss_bundles_make(plain->design, frame->n_rows, arena);
    const bool usable = bundles && lss_bundles_cover(bundles, frame);
    lss_shortcut *own = *shortcut = usable ? LSS_NEW(arena, lss_shortcut, 1) : NULL;
    if (!own)
        return lss_arena_status(arena, err);
    own->bundles = bundles;
    own->amplitudes = LSS_NEW(arena, double, bundles->design.n_basis);
    own->score = LSS_NEW(arena, double, bundles->design.n_basis);
    return lss_summer_init(&own->summer, &bundles->design, plain->data, plain->threads,
                           plain->offset, arena, err);
}

/* The dense slot of each amplitude of the gram's design. */
static size_t *list_slots(const lss_gram *gram, lss_arena *arena)
{
    const lss_design *design = gram->design;
    const lss_range terms = lss_gram_terms(gram);
    size_t *slots = LSS_NEW(arena, size_t, design->n_basis);
    for (size_t j = 0; j < design->n_basis && slots; j++)
        slots[j] = NO_SLOT;
    for (size_t t = terms.first; t < terms.end && slots; t++)
        for (size_t j = 0; j < design->terms[t].n_basis && !design->terms[t].is_sparse; j++)
            slots[design->terms[t].first_basis + j] = gram->first_slot[t] + j;
    return slots;
}

lss_status lss_shortcut_enrol(lss_shortcut *shortcut, lss_gram *gram, lss_arena *arena,
                              lss_error *err)
{
    const lss_bundles *bundles = shortcut->bundles;
    counterpart *own = gram->counterpart = LSS_NEW(arena, counterpart, 1);
    shortcut->grams = LSS_NEW(arena, lss_gram *, ++shortcut->n_enrolled);
    if (!own)
        return LSS_OUT_OF_MEMORY(err);
    const lss_status status = lss_gram_init_like(&own->bundled, gram, &bundles->design,
                                                 shortcut->summer.threads, arena, err);
    if (status != LSS_OK)
        return status;
    const size_t *from = list_slots(&own->bundled, arena), *to = list_slots(gram, arena);
    for (size_t e = 0; e < bundles->map.count && from && to; e++) {
        const lss_entry entry = bundles->map.entries[e];
        if (from[entry.row] != NO_SLOT)
            lss_sparse_add(&own->map, arena, from[entry.row], to[entry.column], entry.value);
    }
    own->half = LSS_NEW(arena, double, (gram->n_dense * own->bundled.n_dense));
    own->turned = LSS_NEW(arena, double, (gram->n_dense * own->bundled.n_dense));
    return lss_arena_status(arena, err);
}

bool lss_shortcut_serves(const lss_shortcut *shortcut, const lss_pass_request *request)
{
    bool serves = shortcut != NULL;
    for (size_t g = 0; g < request->n_grams; g++)
        serves &= request->grams[g]->counterpart != NULL;
    return serves;
}

/* out += M'A, where the rows of both have `width` entries. */
static void add_rows(const lss_sparse *map, size_t width, const double *a, double *out)
{
    for (const lss_entry *e = map->entries; e < map->entries + map->count; e++)
        lss_add_scaled(width, e->value, a + e->row * width, out + e->column * width);
}

/* Adds M'GM. The dense square comes out transposed, which finishing it makes up for. */
static void unbundle(lss_gram *gram)
{
    const counterpart *own = gram->counterpart;
    const size_t n = gram->n_dense, m = own->bundled.n_dense;
    const double *values = own->bundled.values;
    memset(own->half, 0, n * m * sizeof *own->half);
    add_rows(&own->map, m, values, own->half);
    for (size_t j = 0; j < m; j++)
        for (size_t i = 0; i < n; i++)
            own->turned[j * n + i] = own->half[i * m + j];
    add_rows(&own->map, n, own->turned, gram->values);
    for (size_t s = 0; s < gram->n_sparse; s++)
        lss_sparse_multiply_transposed(&own->map, 1, values + (m + s) * m,
                                       gram->values + (n + s) * n);
    lss_add_scaled(gram->cells.list.count, 1, lss_gram_cell_values(&own->bundled),
                   gram->values + (n + gram->n_sparse) * n);
}

lss_sums lss_shortcut_add(const lss_shortcut *shortcut, const lss_pass_request *request,
                          size_t thinning)
{
    const lss_sparse *map = &shortcut->bundles->map;
    const size_t bytes = shortcut->bundles->design.n_basis * sizeof(double);
    lss_pass_request bundled = *request;
    if (request->amplitudes) {
        bundled.amplitudes = memset(shortcut->amplitudes, 0, bytes);
        lss_sparse_multiply(map, 1, request->amplitudes, shortcut->amplitudes);
    }
    bundled.score = request->score ? memset(shortcut->score, 0, bytes) : NULL;
    bundled.grams = shortcut->grams;
    for (size_t g = 0; g < request->n_grams; g++) {
        shortcut->grams[g] = &request->grams[g]->counterpart->bundled;
        shortcut->grams[g]->weighting = request->grams[g]->weighting;
        lss_gram_clear(shortcut->grams[g]);
    }

    const lss_sums sums = lss_summer_add(&shortcut->summer, &bundled, thinning);
    if (request->score)
        lss_sparse_multiply_transposed(map, 1, bundled.score, request->score);
    for (size_t g = 0; g < request->n_grams; g++)
        unbundle(request->grams[g]);
    return sums;
}
