#include "core/system/hessian.h"

#include "core/rowpass/kernels.h"

#include <string.h>

typedef struct lss_hessian_inside {
    lss_sparse map; /* Z of the dense terms: slot x place. */
    size_t *slot;   /* Of each sparse place. */
    size_t *cell;   /* Of each entry of D. */
    double *half;   /* Z'G. */
    double *x, *y;
} inside;

#define NO_PLACE SIZE_MAX

enum { ROWS_AT_ONCE = 16 };

static size_t assign_places(lss_hessian *h, bool sparse, size_t first)
{
    size_t next = first;
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t j = 0; j < term->n_coefficients && term->is_sparse == sparse; j++) {
            h->place[term->first_coefficient + j] = next;
            h->coefficient[next++] = term->first_coefficient + j;
        }
    }
    return next - first;
}

/* Fills the dense map, and the sparse place of each slot. */
static void read_maps(lss_hessian *h, size_t *place_of_slot, lss_arena *arena)
{
    for (size_t t = h->terms.first; t < h->terms.end; t++) {
        const lss_term *term = &h->design->terms[t];
        for (size_t e = 0; e < term->map.count; e++) {
            const lss_entry entry = term->map.entries[e];
            const size_t slot = h->gram->first_slot[t] + entry.row;
            const size_t place = h->place[term->first_coefficient + entry.column];
            if (term->is_sparse) {
                h->inside->slot[place - h->n_dense] = slot;
                place_of_slot[slot] = place - h->n_dense;
            } else {
                lss_sparse_add(&h->inside->map, arena, slot, place, entry.value);
            }
        }
    }
}

static void read_cells(lss_hessian *h, const size_t *place_of_slot, lss_arena *arena)
{
    const lss_sparse *cells = &h->gram->cells.list;
    for (size_t c = 0; c < cells->count; c++) {
        const size_t row = place_of_slot[cells->entries[c].row];
        const size_t column = place_of_slot[cells->entries[c].column];
        if (row != NO_PLACE && column != NO_PLACE) {
            h->inside->cell[h->sparse.count] = c;
            lss_sparse_add(&h->sparse, arena, row, column, 1);
        }
    }
}

lss_status lss_hessian_init(lss_hessian *h, const lss_gram *gram, lss_arena *arena, lss_error *err)
{
    const lss_additive *first = &gram->design->predictors[gram->parameters.first];
    const lss_additive *last = &gram->design->predictors[gram->parameters.end - 1];
    *h = (lss_hessian){.design = gram->design,
                       .gram = gram,
                       .terms = {first->terms.first, last->terms.end},
                       .coefficients = {first->coefficients.first, last->coefficients.end}};
    const size_t size = h->coefficients.end - h->coefficients.first;
    const size_t n_slots = gram->n_dense + gram->n_sparse;
    size_t *place_of_slot = LSS_NEW(arena, size_t, n_slots);
    h->place = LSS_NEW(arena, size_t, h->coefficients.end);
    h->coefficient = LSS_NEW(arena, size_t, size);
    h->diagonal = LSS_NEW(arena, double, size);
    inside *own = h->inside = LSS_NEW(arena, inside, 1);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);

    h->n_dense = assign_places(h, false, 0);
    h->n_sparse = assign_places(h, true, h->n_dense);
    h->dense = LSS_NEW(arena, double, h->n_dense * h->n_dense);
    h->coupling = LSS_NEW(arena, double, h->n_sparse * h->n_dense);
    own->slot = LSS_NEW(arena, size_t, h->n_sparse);
    own->cell = LSS_NEW(arena, size_t, gram->cells.list.count);
    own->half = LSS_NEW(arena, double, h->n_dense * gram->n_dense);
    own->x = LSS_NEW(arena, double, size);
    own->y = LSS_NEW(arena, double, size);
    if (arena->failed)
        return LSS_OUT_OF_MEMORY(err);

    for (size_t slot = 0; slot < n_slots; slot++)
        place_of_slot[slot] = NO_PLACE;
    read_maps(h, place_of_slot, arena);
    read_cells(h, place_of_slot, arena);
    return lss_arena_status(arena, err);
}

static void assemble_dense(lss_hessian *h)
{
    const lss_sparse *z = &h->inside->map;
    const size_t n = h->n_dense, width = h->gram->n_dense;
    double *half = h->inside->half;
    memset(half, 0, n * width * sizeof *half);
    for (size_t e = 0; e < z->count; e++)
        lss_add_scaled(width, z->entries[e].value, h->gram->values + z->entries[e].row * width,
                       half + z->entries[e].column * width);
    memset(h->dense, 0, n * n * sizeof *h->dense);
    /* A few rows at a time, because the additions to one cell would wait for each other. */
    for (size_t first = 0; first < n; first += ROWS_AT_ONCE) {
        const size_t end = first + ROWS_AT_ONCE < n ? first + ROWS_AT_ONCE : n;
        for (size_t e = 0; e < z->count; e++) {
            const lss_entry entry = z->entries[e];
            for (size_t i = entry.column > first ? entry.column : first; i < end; i++)
                h->dense[i * n + entry.column] += entry.value * half[i * width + entry.row];
        }
    }
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j < i; j++)
            h->dense[j * n + i] = h->dense[i * n + j];
}

static void assemble_sparse(lss_hessian *h)
{
    const inside *own = h->inside;
    memset(h->coupling, 0, h->n_sparse * h->n_dense * sizeof *h->coupling);
    for (size_t s = 0; s < h->n_sparse; s++)
        lss_sparse_multiply_transposed(&own->map, 1,
                                       h->gram->values + own->slot[s] * h->gram->n_dense,
                                       h->coupling + s * h->n_dense);
    for (size_t e = 0; e < h->sparse.count; e++)
        h->sparse.entries[e].value = lss_gram_cell_values(h->gram)[own->cell[e]];
}

void lss_hessian_assemble(lss_hessian *h)
{
    assemble_dense(h);
    assemble_sparse(h);
    for (size_t i = 0; i < h->n_dense; i++)
        h->diagonal[i] = h->dense[i * h->n_dense + i];
    for (size_t e = 0; e < h->sparse.count; e++)
        if (h->sparse.entries[e].row == h->sparse.entries[e].column)
            h->diagonal[h->n_dense + h->sparse.entries[e].row] = h->sparse.entries[e].value;
}

double lss_hessian_balance(const lss_hessian *h, const lss_term *term, size_t quadratic)
{
    const lss_sparse *s = &term->quadratics[quadratic].matrix;
    double *penalty = h->inside->x, data_trace = 0, penalty_trace = 0;
    memset(penalty, 0, term->n_coefficients * sizeof *penalty);
    for (size_t e = 0; e < s->count; e++)
        if (s->entries[e].row == s->entries[e].column)
            penalty[s->entries[e].row] += s->entries[e].value;
    for (size_t j = 0; j < term->n_coefficients; j++)
        if (penalty[j] > 0) {
            data_trace += h->diagonal[h->place[term->first_coefficient + j]];
            penalty_trace += penalty[j];
        }
    return data_trace > 0 ? data_trace / penalty_trace : 1;
}

void lss_hessian_gather(const lss_hessian *h, const double *x, double *placed)
{
    for (size_t i = 0; i < h->n_dense + h->n_sparse; i++)
        placed[i] = x[h->coefficient[i]];
}

void lss_hessian_scatter(const lss_hessian *h, const double *placed, double *x)
{
    for (size_t i = 0; i < h->n_dense + h->n_sparse; i++)
        x[h->coefficient[i]] = placed[i];
}

void lss_hessian_multiply(const lss_hessian *h, double scale, const double *x, double *y)
{
    const size_t n = h->n_dense;
    double *in = h->inside->x, *out = h->inside->y;
    lss_hessian_gather(h, x, in);
    for (size_t i = 0; i < n; i++)
        out[i] = lss_dot(n, h->dense + i * n, in);
    for (size_t s = 0; s < h->n_sparse; s++) {
        out[n + s] = lss_dot(n, h->coupling + s * n, in);
        lss_add_scaled(n, in[n + s], h->coupling + s * n, out);
    }
    for (size_t e = 0; e < h->sparse.count; e++) {
        const lss_entry d = h->sparse.entries[e];
        out[n + d.row] += d.value * in[n + d.column];
        if (d.row != d.column)
            out[n + d.column] += d.value * in[n + d.row];
    }
    for (size_t i = 0; i < n + h->n_sparse; i++)
        y[h->coefficient[i]] += scale * out[i];
}
