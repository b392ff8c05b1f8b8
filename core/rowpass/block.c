#include "core/rowpass/block.h"

#include "core/rowpass/kernels.h"

#include <string.h>

lss_basis_shape lss_terms_shape(const lss_design *design, lss_range terms)
{
    lss_basis_shape shape = {0};
    for (size_t t = terms.first; t < terms.end; t++) {
        shape.n_dense += design->terms[t].shape.n_dense;
        shape.n_singles += design->terms[t].shape.n_singles;
        shape.n_quads += design->terms[t].shape.n_quads;
    }
    return shape;
}

static lss_basis allocate_strips(lss_basis_shape shape, size_t stride, lss_arena *arena)
{
    lss_basis strips = {.stride = stride};
    strips.dense = LSS_NEW(arena, double, (shape.n_dense * stride));
    strips.single_columns = LSS_NEW(arena, uint32_t, shape.n_singles * stride);
    strips.single_values = LSS_NEW(arena, double, (shape.n_singles * stride));
    strips.quad_columns = LSS_NEW(arena, uint32_t, shape.n_quads * stride);
    strips.quad_values = LSS_NEW(arena, double, 4 * shape.n_quads * stride);
    return strips;
}

static lss_basis skip_strips(lss_basis strips, lss_basis_shape shape)
{
    strips.dense += shape.n_dense * strips.stride;
    strips.single_columns += shape.n_singles * strips.stride;
    strips.single_values += shape.n_singles * strips.stride;
    strips.quad_columns += shape.n_quads * strips.stride;
    strips.quad_values += 4 * shape.n_quads * strips.stride;
    return strips;
}

lss_status lss_block_init(lss_block *block, const lss_design *design, size_t capacity,
                          lss_arena *arena, lss_error *err)
{
    /* Strips a power of two apart would compete for the same few lines of the cache. */
    const size_t stride = capacity % 64 == 0 ? capacity + 8 : capacity;
    *block = (lss_block){.design = design};
    block->bases = LSS_NEW(arena, lss_basis, design->n_terms);
    block->strips = LSS_NEW(arena, lss_basis, design->n_parameters);
    for (size_t k = 0; k < design->n_parameters && !arena->failed; k++) {
        const lss_range terms = design->predictors[k].terms;
        lss_basis next = allocate_strips(lss_terms_shape(design, terms), stride, arena);
        block->strips[k] = next;
        for (size_t t = terms.first; t < terms.end && !arena->failed; t++) {
            block->bases[t] = next;
            next = skip_strips(next, design->terms[t].shape);
        }
    }
    return lss_arena_status(arena, err);
}

void lss_block_evaluate(lss_block *block, lss_range terms, const lss_values *values, size_t first,
                        size_t count)
{
    block->count = count;
    for (size_t t = terms.first; t < terms.end; t++) {
        const lss_term *term = &block->design->terms[t];
        term->kind->evaluate(term, values, first, count, &block->bases[t]);
    }
}

static lss_strips singles_of(const lss_block *block, size_t term)
{
    const lss_basis *basis = &block->bases[term];
    return (lss_strips){block->design->terms[term].shape.n_singles, basis->stride,
                        basis->single_columns, basis->single_values};
}

static lss_strips quads_of(const lss_block *block, size_t term)
{
    const lss_basis *basis = &block->bases[term];
    return (lss_strips){block->design->terms[term].shape.n_quads, basis->stride,
                        basis->quad_columns, basis->quad_values};
}

void lss_block_add_effect(const lss_block *block, size_t term, const double *amplitudes,
                          double *eta)
{
    const lss_basis *basis = &block->bases[term];
    const lss_strips singles = singles_of(block, term), quads = quads_of(block, term);
    const double *a = amplitudes + block->design->terms[term].first_basis;
    for (size_t j = 0; j < block->design->terms[term].shape.n_dense; j++)
        if (a[j] != 0)
            lss_add_scaled(block->count, a[j], basis->dense + j * basis->stride, eta);
    if (singles.count > 0)
        lss_singles_gather(block->count, &singles, a, eta);
    if (quads.count > 0)
        lss_quads_gather(block->count, &quads, a, eta);
}

void lss_block_predictor(const lss_block *block, size_t parameter, const double *amplitudes,
                         double *eta)
{
    const lss_range terms = block->design->predictors[parameter].terms;
    memset(eta, 0, block->count * sizeof *eta);
    for (size_t t = terms.first; t < terms.end; t++)
        lss_block_add_effect(block, t, amplitudes, eta);
}

void lss_block_add_transposed(const lss_block *block, size_t term, const double *v, double *sums)
{
    const lss_basis *basis = &block->bases[term];
    const lss_strips singles = singles_of(block, term), quads = quads_of(block, term);
    sums += block->design->terms[term].first_basis;
    for (size_t j = 0; j < block->design->terms[term].shape.n_dense; j++)
        sums[j] += lss_dot(block->count, basis->dense + j * basis->stride, v);
    const size_t n_basis = block->design->terms[term].n_basis;
    if (singles.count > 0)
        lss_singles_scatter(block->count, &singles, v, n_basis, sums);
    if (quads.count > 0)
        lss_quads_scatter(block->count, &quads, v, sums);
}

size_t lss_block_row(const lss_block *block, size_t term, size_t row, size_t *columns,
                     double *values)
{
    const lss_basis *basis = &block->bases[term];
    const lss_basis_shape shape = block->design->terms[term].shape;
    const size_t first = block->design->terms[term].first_basis;
    size_t count = 0;
    for (size_t s = 0; s < shape.n_dense; s++, count++) {
        columns[count] = first + s;
        values[count] = basis->dense[s * basis->stride + row];
    }
    for (size_t s = 0; s < shape.n_singles; s++, count++) {
        columns[count] = first + basis->single_columns[s * basis->stride + row];
        values[count] = basis->single_values[s * basis->stride + row];
    }
    for (size_t s = 0; s < shape.n_quads; s++)
        for (size_t j = 0; j < 4; j++, count++) {
            columns[count] = first + basis->quad_columns[s * basis->stride + row] + j;
            values[count] = basis->quad_values[4 * (s * basis->stride + row) + j];
        }
    return count;
}
