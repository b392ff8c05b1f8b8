#include "core/rowpass/bundles.h"

#include "core/numeric/kernel.h"

#include <math.h>
#include <string.h>

/* The cross-products of two such bundles fill the first level of the cache. */
enum { MOST_COMBINATIONS = 64 };

/* Its members are true terms, and the level of the first varies slowest. */
typedef struct {
    size_t count;
    const lss_term **members;
} bundle;

LSS_KERNEL static void append_level(size_t count, uint32_t n_levels,
                                    const uint32_t *restrict levels, uint32_t *restrict codes)
{
    for (size_t i = 0; i < count; i++)
        codes[i] = codes[i] * n_levels + levels[i];
}

LSS_KERNEL static void fill_ones(size_t count, double *values)
{
    for (size_t i = 0; i < count; i++)
        values[i] = 1;
}

static void evaluate(const lss_term *term, const lss_values *values, size_t first, size_t count,
                     const lss_basis *basis)
{
    const bundle *own = term->state;
    memset(basis->single_columns, 0, count * sizeof *basis->single_columns);
    for (size_t m = 0; m < own->count; m++)
        if (own->members[m]->is_indicator)
            append_level(count, (uint32_t)own->members[m]->n_basis,
                         values[own->members[m]->variables[0]].levels + first,
                         basis->single_columns);
    fill_ones(count, basis->single_values);
}

static const lss_term_kind bundle_kind = {.name = "bundle", .evaluate = evaluate};

typedef struct {
    lss_arena *arena;
    const lss_design *design;
    size_t capacity; /* Of a bundle, in combinations. */
    bool *taken;     /* Per true term. */
    lss_bundles out;
} packing;

static bool fits(const packing *p, size_t t, size_t room)
{
    const lss_term *term = &p->design->terms[t];
    return !p->taken[t] && term->is_indicator && !term->is_sparse && term->n_basis <= room;
}

/* The factor with the most levels that has room; or terms.end. */
static size_t find_largest(const packing *p, lss_range terms, size_t room)
{
    const lss_term *all = p->design->terms;
    size_t best = terms.end;
    for (size_t t = terms.first; t < terms.end; t++)
        if (fits(p, t, room) && (best == terms.end || all[t].n_basis > all[best].n_basis))
            best = t;
    return best;
}

static lss_term *append_term(packing *p, lss_term term)
{
    lss_design *design = &p->out.design;
    term.first_basis = design->n_basis;
    design->n_basis += term.n_basis;
    design->terms[design->n_terms] = term;
    return &design->terms[design->n_terms++];
}

static void append_bundle(packing *p, bundle contents, size_t n_combinations)
{
    contents.members = LSS_COPY(p->arena, const lss_term *, contents.members, contents.count);
    const lss_term *term =
        append_term(p, (lss_term){.kind = &bundle_kind,
                                  .state = LSS_COPY(p->arena, bundle, &contents, 1),
                                  .shape = {.n_singles = 1},
                                  .n_basis = n_combinations});
    for (size_t m = 0, period = n_combinations; m < contents.count && contents.members; m++) {
        const lss_term *member = contents.members[m];
        period /= member->n_basis;
        for (size_t code = 0; code < n_combinations; code++)
            lss_sparse_add(&p->out.map, p->arena, term->first_basis + code,
                           member->first_basis + code / period % member->n_basis, 1);
    }
}

/* Fills one bundle after another, each with the largest factors that have room. The intercept joins
 * the first as a factor of one level. Returns how many strips of factors that has saved. */
static size_t bundle_factors(packing *p, const lss_additive *predictor, const lss_term **members)
{
    const lss_range terms = predictor->terms;
    size_t saved = 0;
    while (find_largest(p, terms, p->capacity) < terms.end) {
        size_t count = 0, size = 1, t;
        while ((t = find_largest(p, terms, p->capacity / size)) < terms.end) {
            p->taken[t] = true;
            members[count++] = &p->design->terms[t];
            size *= p->design->terms[t].n_basis;
        }
        saved += count - 1;
        if (predictor->has_intercept && !p->taken[terms.first]) {
            p->taken[terms.first] = true;
            members[count++] = &p->design->terms[terms.first];
        }
        append_bundle(p, (bundle){count, members}, size);
    }
    return saved;
}

static void keep_the_rest(packing *p, lss_range terms)
{
    for (size_t t = terms.first; t < terms.end; t++) {
        if (p->taken[t])
            continue;
        const lss_term *term = &p->design->terms[t], *copy = append_term(p, *term);
        for (size_t j = 0; j < term->n_basis; j++)
            lss_sparse_add(&p->out.map, p->arena, copy->first_basis + j, term->first_basis + j, 1);
    }
}

static bool has_small_factors(const packing *p)
{
    size_t count = 0;
    for (size_t t = 0; t < p->design->n_terms; t++)
        count += fits(p, t, p->capacity / 2);
    return count > 1;
}

const lss_bundles *lss_bundles_make(const lss_design *design, size_t n_rows, lss_arena *arena)
{
    /* Two bundles are to share fewer cells than there are rows to fill them. */
    packing p = {.arena = arena,
                 .design = design,
                 .capacity = (size_t)fmin(sqrt((double)n_rows / 2), MOST_COMBINATIONS),
                 .taken = LSS_NEW(arena, bool, design->n_terms),
                 .out = {.design = *design}};
    if (!p.taken || !has_small_factors(&p))
        return NULL;
    lss_design *bundled = &p.out.design;
    const lss_term **members = LSS_NEW(arena, const lss_term *, design->n_terms);
    bundled->terms = LSS_NEW(arena, lss_term, design->n_terms);
    bundled->predictors = LSS_NEW(arena, lss_additive, design->n_parameters);
    bundled->n_terms = bundled->n_basis = bundled->n_coefficients = bundled->n_quadratics = 0;
    size_t saved = 0;
    for (size_t k = 0; k < design->n_parameters && !arena->failed; k++) {
        const size_t first_term = bundled->n_terms, first_basis = bundled->n_basis;
        saved += bundle_factors(&p, &design->predictors[k], members);
        keep_the_rest(&p, design->predictors[k].terms);
        bundled->predictors[k] = (lss_additive){.terms = {first_term, bundled->n_terms},
                                                .basis = {first_basis, bundled->n_basis}};
    }
    return saved > 0 && !arena->failed ? LSS_COPY(arena, lss_bundles, &p.out, 1) : NULL;
}

static bool has_unseen(size_t n_rows, const uint32_t *levels)
{
    uint32_t found = 0;
    for (size_t i = 0; i < n_rows; i++)
        found |= levels[i] == LSS_UNSEEN;
    return found;
}

bool lss_bundles_cover(const lss_bundles *bundles, const lss_frame *frame)
{
    for (size_t t = 0; t < bundles->design.n_terms; t++) {
        const lss_term *term = &bundles->design.terms[t];
        const bundle *own = term->kind == &bundle_kind ? term->state : NULL;
        for (size_t m = 0; own && m < own->count; m++)
            if (own->members[m]->is_indicator &&
                has_unseen(frame->n_rows, frame->values[own->members[m]->variables[0]].levels))
                return false;
    }
    return true;
}
