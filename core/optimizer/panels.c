/* The products with a panel. */
#include "core/optimizer/panels.h"

#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <cblas.h>
#include <string.h>

static const lss_term *lone_term(const lss_panel *panel)
{
    return &panel->blocks->design->terms[panel->terms.first];
}

static int count_coefficients(const lss_panel *panel)
{
    return (int)(panel->coefficients.end - panel->coefficients.first);
}

void lss_panel_take(const lss_panel *panel, const double *beta, double *room)
{
    double *own = room + panel->first_cell;
    beta += panel->coefficients.first;
    if (panel->n_patterns > 0) {
        cblas_dgemv(CblasColMajor, CblasTrans, count_coefficients(panel), (int)panel->n_patterns, 1,
                    panel->patterns, (int)panel->width, beta, 1, 0, own, LSS_LANES);
        return;
    }
    const lss_term *term = lone_term(panel);
    memset(own, 0, term->n_basis * sizeof *own);
    if (term->kind->flags & LSS_TERM_OFFSET)
        own[0] = 1;
    lss_sparse_multiply(&term->map, 1, beta, own);
}

/* A pattern's effect is in the first of its cells. */
LSS_KERNEL static void gather(size_t count, const uint16_t *cells, const double *effects,
                              double *eta)
{
    size_t i = 0;
    for (; i + LSS_LANES <= count; i += LSS_LANES)
        *(lss_quad *)(eta + i) +=
            (lss_quad){effects[cells[i]], effects[(size_t)cells[i + 1] - 1],
                       effects[(size_t)cells[i + 2] - 2], effects[(size_t)cells[i + 3] - 3]};
    for (; i < count; i++)
        eta[i] += effects[cells[i] - i % LSS_LANES];
}

void lss_panel_add_effect(const lss_panel *panel, const double *room, size_t block, double *eta)
{
    const lss_block *rows = &panel->blocks[block];
    if (panel->n_patterns > 0)
        gather(rows->count, panel->cells + block * LSS_BLOCK, room + panel->first_cell, eta);
    else
        lss_block_add_effect(rows, panel->terms.first, room, eta);
}

/* Inlined, these two would add their place in the room to every cell's number. */
#define APART __attribute__((noinline))

APART static void scatter(size_t count, const uint16_t *cells, const double *v,
                          double *restrict sums)
{
#pragma GCC unroll 8
    for (size_t i = 0; i < count; i++)
        sums[cells[i]] += v[i];
}

/* Two at once keep the processor busy while one of them waits. */
APART static void scatter_twice(size_t count, const uint16_t *cells, const uint16_t *other_cells,
                                const double *v, double *restrict sums, double *restrict other_sums)
{
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        sums[cells[i]] += v[i];
        other_sums[other_cells[i]] += v[i];
    }
}

void lss_panels_add_transposed(const lss_panels *panels, size_t parameter, size_t block,
                               const double *weights, const double *scores, double *room)
{
    const lss_panel *end = panels->items + panels->of_parameter[parameter].end;
    const lss_block *rows = &panels->blocks[block];
    const size_t first = block * LSS_BLOCK;
    _Alignas(32) double weighted[LSS_BLOCK];
    const double *v = weights ? weighted : scores;
    if (weights)
        lss_multiply(rows->count, weights + first, scores, weighted);
    for (const lss_panel *a = panels->items + panels->of_parameter[parameter].first; a < end; a++) {
        const lss_panel *b = a + 1;
        if (a->n_patterns == 0) {
            lss_block_add_transposed(rows, a->terms.first, v, room);
        } else if (b == end || b->n_patterns == 0) {
            scatter(rows->count, a->cells + first, v, room + a->first_cell);
        } else {
            scatter_twice(rows->count, a->cells + first, b->cells + first, v, room + a->first_cell,
                          room + b->first_cell);
            a = b;
        }
    }
}

void lss_panel_collect(const lss_panel *panel, double *room, double *product)
{
    double *own = room + panel->first_cell;
    product += panel->coefficients.first;
    memset(product, 0, (size_t)count_coefficients(panel) * sizeof *product);
    if (panel->n_patterns == 0) {
        lss_sparse_multiply_transposed(&lone_term(panel)->map, 1, own, product);
        memset(own, 0, lone_term(panel)->n_basis * sizeof *own);
        return;
    }
    for (size_t p = 0; p < panel->n_patterns; p++)
        own[p] = lss_lanes_total(own, p);
    cblas_dgemv(CblasColMajor, CblasNoTrans, count_coefficients(panel), (int)panel->n_patterns, 1,
                panel->patterns, (int)panel->width, own, 1, 1, product, 1);
    memset(own, 0, LSS_LANES * panel->n_patterns * sizeof *own);
}

const lss_panel *lss_panels_find(const lss_panels *panels, const lss_term *term)
{
    const lss_panel *panel = &panels->items[panels->of_parameter[term->parameter].first];
    while (panel->blocks->design->terms + panel->terms.end <= term)
        panel++;
    return panel;
}
