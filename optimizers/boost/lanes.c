#include "optimizers/boost/lanes.h"

#include "core/numeric/kernel.h"
#include "core/rowpass/kernels.h"

#include <string.h>

static const size_t LANES = 4;

/* Lanes that straddle two lines of the cache would be slow again. */
static double *new_lanes(size_t count, lss_arena *arena)
{
    double *room = LSS_NEW(arena, double, (LANES * (count + 1)));
    return room ? room + (LANES - (uintptr_t)room / sizeof *room % LANES) : NULL;
}

lss_lanes lss_lanes_make(const lss_design *design, lss_arena *arena)
{
    double *singles = new_lanes(design->n_basis, arena);
    return (lss_lanes){singles, new_lanes(4 * design->n_basis, arena)};
}

static void add_singles(size_t count, const uint32_t *columns, const double *values,
                        const double *v, double *restrict lanes)
{
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 4
        for (size_t j = 0; j < LANES; j++)
            lanes[LANES * columns[i + j] + j] += v[i + j] * values[i + j];
    for (; i < count; i++)
        lanes[LANES * columns[i]] += v[i] * values[i];
}

LSS_KERNEL static void add_quads(size_t count, const uint32_t *columns, const double *values,
                                 const double *v, double *lanes)
{
    typedef double quad __attribute__((vector_size(32), aligned(8), may_alias));
    size_t i = 0;
    for (; i + LANES <= count; i += LANES)
#pragma GCC unroll 4
        for (size_t j = 0; j < LANES; j++)
            ((quad *)lanes)[LANES * columns[i + j] + j] += v[i + j] * ((const quad *)values)[i + j];
    for (; i < count; i++)
        ((quad *)lanes)[LANES * columns[i]] += v[i] * ((const quad *)values)[i];
}

void lss_lanes_add(const lss_lanes *lanes, const lss_block *block, size_t term, const double *v,
                   double *sums)
{
    const lss_basis *basis = &block->bases[term];
    const lss_basis_shape shape = block->design->terms[term].shape;
    const size_t first = block->design->terms[term].first_basis, stride = basis->stride;
    for (size_t s = 0; s < shape.n_dense; s++)
        sums[first + s] += lss_dot(block->count, basis->dense + s * stride, v);
    for (size_t s = 0; s < shape.n_singles; s++)
        add_singles(block->count, basis->single_columns + s * stride,
                    basis->single_values + s * stride, v, lanes->singles + LANES * first);
    for (size_t s = 0; s < shape.n_quads; s++)
        add_quads(block->count, basis->quad_columns + s * stride,
                  basis->quad_values + 4 * s * stride, v, lanes->quads + 4 * LANES * first);
}

/* `width` is 1 for singles and 4 for quads. */
static inline void collect(double *lanes, lss_range columns, size_t width, double *sums)
{
    for (size_t c = columns.first; c + width <= columns.end; c++) {
        const double *own = lanes + LANES * width * c;
        for (size_t j = 0; j < width; j++)
            sums[c + j] += (own[j] + own[width + j]) + (own[2 * width + j] + own[3 * width + j]);
    }
    memset(lanes + LANES * width * columns.first, 0,
           LANES * width * (columns.end - columns.first) * sizeof *lanes);
}

void lss_lanes_collect(const lss_lanes *lanes, const lss_design *design, double *sums)
{
    for (const lss_term *term = design->terms; term < design->terms + design->n_terms; term++) {
        const lss_range columns = {term->first_basis + term->shape.n_dense,
                                   term->first_basis + term->n_basis};
        if (term->shape.n_singles > 0)
            collect(lanes->singles, columns, 1, sums);
        if (term->shape.n_quads > 0)
            collect(lanes->quads, columns, 4, sums);
    }
}
