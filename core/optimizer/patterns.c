/* Finding the patterns among the rows, and the panels that pay. */
#include "core/optimizer/panels.h"

#include <math.h>
#include <string.h>

/* A panel's patterns stay in the cache, and its cells can be counted in 16 bits. */
enum { MOST_PATTERNS = 4096, MOST_ENTRIES = 1 << 17, TABLE_BITS = 13 };

typedef struct {
    const lss_block *blocks;
    const lss_design *design;
    const lss_frame *frame;
    size_t count;     /* Of the last search, like the next two. */
    size_t *examples; /* The first row with each pattern. */
    uint16_t *cells;
    uint16_t *table; /* A hash table of patterns plus 1. */
} search;

static uint64_t bits_at(const lss_values *values, size_t row)
{
    uint64_t bits = values->numbers ? 0 : values->levels[row];
    if (values->numbers)
        memcpy(&bits, values->numbers + row, sizeof bits);
    return bits;
}

static size_t hash_of(const search *s, lss_range terms, size_t row)
{
    uint64_t hash = 0;
    for (const lss_term *t = s->design->terms + terms.first; t < s->design->terms + terms.end; t++)
        for (size_t v = 0; v < t->n_variables; v++)
            hash = (hash ^ hash >> 32 ^ bits_at(&s->frame->values[t->variables[v]], row)) *
                   0x9e3779b97f4a7c15U;
    return hash >> (64 - TABLE_BITS);
}

static bool rows_agree(const search *s, lss_range terms, size_t row, size_t other)
{
    for (const lss_term *t = s->design->terms + terms.first; t < s->design->terms + terms.end; t++)
        for (size_t v = 0; v < t->n_variables; v++) {
            const lss_values *values = &s->frame->values[t->variables[v]];
            if (bits_at(values, row) != bits_at(values, other))
                return false;
        }
    return true;
}

/* Numbers the distinct rows of what these terms read, unless there are more than `most`. */
static bool find_patterns(search *s, lss_range terms, size_t most)
{
    memset(s->table, 0, sizeof *s->table << TABLE_BITS);
    s->count = 0;
    for (size_t i = 0; i < s->frame->n_rows; i++) {
        size_t at = hash_of(s, terms, i);
        while (s->table[at] > 0 && !rows_agree(s, terms, i, s->examples[s->table[at] - 1]))
            at = (at + 1) % (1 << TABLE_BITS);
        if (s->table[at] == 0) {
            if (s->count == most)
                return false;
            s->examples[s->count++] = i;
            s->table[at] = (uint16_t)s->count;
        }
        s->cells[i] = (uint16_t)(LSS_LANES * (s->table[at] - (size_t)1) + i % LSS_LANES);
    }
    return true;
}

static lss_range coefficients_of(const lss_design *design, lss_range terms)
{
    const lss_term *last = &design->terms[terms.end - 1];
    return (lss_range){design->terms[terms.first].first_coefficient,
                       last->first_coefficient + last->n_coefficients};
}

/* Costs are those of one product, roughly in cycles. */

static double cost_on_rows(const search *s, lss_range terms)
{
    const lss_basis_shape shape = lss_terms_shape(s->design, terms);
    return (double)s->frame->n_rows *
           ((double)shape.n_dense * 0.6 + (double)(2 * shape.n_singles + 4 * shape.n_quads));
}

/* INFINITY if it is above `limit`, or the terms cannot be a panel. */
static double cost_on_patterns(search *s, lss_range terms, double limit)
{
    for (size_t t = terms.first; t < terms.end; t++)
        if (s->design->terms[t].is_sparse || s->design->terms[t].n_coefficients == 0)
            return INFINITY;
    const lss_range coefficients = coefficients_of(s->design, terms);
    const double width = (double)(coefficients.end - coefficients.first);
    const double fixed = 1.5 * (double)s->frame->n_rows, each = 3 + width / 3;
    const double most = fmin((limit - fixed) / each, fmin(MOST_PATTERNS, MOST_ENTRIES / width));
    return most >= 1 && find_patterns(s, terms, (size_t)most) ? fixed + each * (double)s->count
                                                              : INFINITY;
}

/* Takes in terms from the first on, while each costs less there than it would by itself. Returns no
 * terms if the panel does not pay. */
static lss_range grow_panel(search *s, size_t first, size_t end)
{
    lss_range terms = {first, first + 1};
    double cost = cost_on_patterns(s, terms, INFINITY);
    for (; terms.end < end && isfinite(cost); terms.end++) {
        const lss_range next = {terms.end, terms.end + 1};
        const double on_rows = cost_on_rows(s, next);
        const double apart = cost + fmin(on_rows, cost_on_patterns(s, next, on_rows));
        const double together = cost_on_patterns(s, (lss_range){first, next.end}, apart);
        if (!isfinite(together))
            break;
        cost = together;
    }
    return cost < cost_on_rows(s, terms) ? terms : (lss_range){first, first};
}

/* Sets the term's part of each pattern's row of X. */
static void fill_term(const search *s, const lss_panel *panel, size_t t, lss_arena *scratch)
{
    const lss_term *term = &s->design->terms[t];
    size_t *columns = LSS_NEW(scratch, size_t, term->n_basis);
    double *values = LSS_NEW(scratch, double, term->n_basis);
    double *basis = LSS_NEW(scratch, double, term->n_basis);
    double *row = panel->patterns + (term->first_coefficient - panel->coefficients.first);
    for (size_t p = 0; p < s->count && !scratch->failed; p++) {
        const size_t i = s->examples[p];
        const size_t count =
            lss_block_row(&s->blocks[i / LSS_BLOCK], t, i % LSS_BLOCK, columns, values);
        memset(basis, 0, term->n_basis * sizeof *basis);
        for (size_t e = 0; e < count; e++)
            basis[columns[e] - term->first_basis] += values[e];
        lss_sparse_multiply_transposed(&term->map, 1, basis, row + p * panel->width);
    }
}

static void add_panel(lss_panels *panels, search *s, lss_range terms, lss_arena *arena,
                      lss_arena *scratch)
{
    const bool alone = terms.first == terms.end;
    lss_panel *panel = &panels->items[panels->count++];
    terms.end += alone;
    *panel = (lss_panel){s->blocks, terms, coefficients_of(s->design, terms),
                         .first_cell = s->design->terms[terms.first].first_basis};
    if (alone)
        return;
    find_patterns(s, terms, MOST_PATTERNS);
    panel->first_cell = panels->room;
    panel->n_patterns = s->count;
    panel->cells = LSS_COPY(arena, uint16_t, s->cells, s->frame->n_rows);
    panel->width = (panel->coefficients.end - panel->coefficients.first + 3) / 4 * 4;
    panel->patterns = lss_arena_aligned(arena, s->count * panel->width);
    panels->room += LSS_LANES * s->count;
    for (size_t t = terms.first; t < terms.end && panel->patterns; t++)
        fill_term(s, panel, t, scratch);
}

lss_status lss_panels_init(lss_panels *panels, const lss_frame *frame, const lss_block *blocks,
                           lss_arena *arena, lss_error *err)
{
    const lss_design *design = blocks->design;
    lss_arena scratch = {0};
    search s = {blocks, design, .frame = frame};
    s.examples = LSS_NEW(&scratch, size_t, MOST_PATTERNS);
    s.cells = LSS_NEW(&scratch, uint16_t, s.frame->n_rows);
    s.table = LSS_NEW(&scratch, uint16_t, 1 << TABLE_BITS);
    *panels = (lss_panels){blocks, .room = design->n_basis};
    panels->items = LSS_NEW(arena, lss_panel, design->n_terms);
    panels->of_parameter = LSS_NEW(arena, lss_range, design->n_parameters);
    for (size_t k = 0; k < design->n_parameters && !arena->failed && !scratch.failed; k++) {
        const lss_range terms = design->predictors[k].terms;
        const size_t first = panels->count;
        for (size_t t = terms.first; t < terms.end; t = panels->items[panels->count - 1].terms.end)
            add_panel(panels, &s, grow_panel(&s, t, terms.end), arena, &scratch);
        panels->of_parameter[k] = (lss_range){first, panels->count};
    }
    const bool failed = scratch.failed || arena->failed;
    lss_arena_free(&scratch);
    return failed ? LSS_OUT_OF_MEMORY(err) : LSS_OK;
}
